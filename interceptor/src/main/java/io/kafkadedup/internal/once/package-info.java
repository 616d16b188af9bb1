/**
 * What is behind the {@code Deduplicator} API: leases and finished ids, on any cache that can
 * compare and set. Start at {@code LeaseOperation}. Not API.
 */
@NullMarked
package io.kafkadedup.internal.once;

import org.jspecify.annotations.NullMarked;
