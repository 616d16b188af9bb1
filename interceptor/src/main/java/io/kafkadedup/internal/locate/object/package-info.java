/** Finds ids in the objects that a deserializer made. Not API. */
@NullMarked
package io.kafkadedup.internal.locate.object;

import org.jspecify.annotations.NullMarked;
