package io.kafkadedup.internal.event;

/** How a call of {@code Deduplicator.once} ended. The names are label values, kept for good. */
public enum OnceOutcome {
  /** The action ran, and the id is done. */
  RAN,
  /** The id was done already. */
  DUPLICATE,
  /** The action threw. */
  FAILED,
  /** Another caller was still running the action when the wait ended. */
  IN_PROGRESS,
  /** The cache stayed down, and nothing ran. */
  CACHE_DOWN,
  /** The action ran, but the cache was down when that was to be recorded. */
  UNRECORDED,
  /** The action ran, but outlived its lease, and another caller took the id. */
  LEASE_LOST
}
