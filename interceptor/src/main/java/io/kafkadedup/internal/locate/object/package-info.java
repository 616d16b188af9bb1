/**
 * Finds ids in the objects that a deserializer returned. Not API.
 *
 * <p>{@link ObjectFinder} follows a path through a key or value, and {@link ObjectHasher} digests
 * what it leads to. Both pass JSON text and bytes on to the package {@code json}. They read an
 * object's members through the {@link TypeAdapter} that {@link TypeAdapterRegistry} picks for its
 * class. There are adapters for maps, beans, Avro, Protobuf, Connect, Jackson, Gson, Vert.x,
 * org.json and Scala. They use reflection, so that none of those libraries is a dependency.
 */
@NullMarked
package io.kafkadedup.internal.locate.object;

import org.jspecify.annotations.NullMarked;
