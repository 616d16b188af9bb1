/**
 * The stores behind the rule. {@code LocalStore} keeps ids in this JVM, in an {@code IdTable} on or
 * off the heap. {@code IdCacheStore} keeps them as bytes in a {@code ByteCache}, which is Redis or
 * the user's own. The journal has a package of its own. Not API.
 */
@NullMarked
package io.kafkadedup.internal.cache;

import org.jspecify.annotations.NullMarked;
