/** {@code cache.method=kafka}: see {@link JournalStore} for the whole. Not API. */
@NullMarked
package io.kafkadedup.internal.cache.journal;

import org.jspecify.annotations.NullMarked;
