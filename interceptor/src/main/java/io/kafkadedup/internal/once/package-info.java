/** Leases and finished ids for the Deduplicator API, on any cache that can compare and set. */
@NullMarked
package io.kafkadedup.internal.once;

import org.jspecify.annotations.NullMarked;
