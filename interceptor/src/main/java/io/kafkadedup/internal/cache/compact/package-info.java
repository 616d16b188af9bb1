/**
 * {@code cache.method=compact}: a hash table in direct memory, which the journal uses too. Start at
 * {@code CompactTable}. Not API.
 */
@NullMarked
package io.kafkadedup.internal.cache.compact;

import org.jspecify.annotations.NullMarked;
