/**
 * Finds ids in JSON that is still text or bytes, without building a tree. Not API.
 *
 * <p>A {@link JsonSource} locates the document in a key or value. {@link JsonFinder} follows a path
 * in it, first with {@link FastJsonScanner}, which handles the common cases, and otherwise with
 * {@link JsonReader}, which wraps Jackson's streaming parser. Three more classes walk a document
 * with that reader: {@link JsonSearch} looks for a path at any depth, {@link JsonHasher} digests
 * objects and arrays, and {@link JsonFieldLister} visits every field.
 */
@NullMarked
package io.kafkadedup.internal.locate.json;

import org.jspecify.annotations.NullMarked;
