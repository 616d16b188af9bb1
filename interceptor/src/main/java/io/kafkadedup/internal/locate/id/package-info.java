/**
 * Defines when two ids are the same, whatever format they were read from. Not API.
 *
 * <p>The readers in the packages {@code json} and {@code object} feed each value to a {@link
 * ValueDigest}, and two values are the same id if their digests are equal. {@link CollectionHasher}
 * combines the digests in a list, set or map, and {@link NumberNormalizer} digests the numbers of
 * {@code record:content}. Each of them returns a {@link LookupStatus}, which says whether the value
 * can be an id. The other classes are what both readers share: paths ({@link PathSegment}, {@link
 * IgnoredPathTree}, {@link FieldVisitor}) and streaming access to UTF-8 ({@link ByteCursor}).
 */
@NullMarked
package io.kafkadedup.internal.locate.id;

import org.jspecify.annotations.NullMarked;
