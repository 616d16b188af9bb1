package io.kafkadedup.internal.rule;

import java.time.Duration;

/**
 * Decides how long everything but an id is kept. What protects an id must live as long as the id,
 * which an earlier process may have stored with a longer ttl. So the times follow the partition's
 * {@link IdLifetime}, and not this process's settings.
 */
final class RetentionPolicy {
  /**
   * For trailing duplicates, and for the fact that a group shows its commits. Both matter long
   * after the last id has expired.
   */
  static final long LONG_TERM_MS = Duration.ofDays(30).toMillis();

  /** A writer's clock may be absurdly wrong. */
  private static final long MAX_CLOCK_SKEW_MS = Duration.ofDays(3650).toMillis();

  private final long maxTtlMs;
  private final boolean expiresByWritersClock;

  /** {@code maxTtlMs} is the longest ttl of any topic. */
  RetentionPolicy(long maxTtlMs, boolean expiresByWritersClock) {
    this.maxTtlMs = maxTtlMs;
    this.expiresByWritersClock = expiresByWritersClock;
  }

  /** Call it before ids are stored, and before any of the times below is asked for. */
  void extend(IdLifetime ids, long now) {
    ids.extend(now, maxTtlMs);
  }

  /** For a key's reset, and for an archived epoch. */
  ExpiryPolicy entryExpiryPolicy(IdLifetime ids) {
    return new ExpiryPolicy(entryTtlMs(ids), 0, ExpiryPolicy.NO_WINDOW);
  }

  private long entryTtlMs(IdLifetime ids) {
    long neededMs =
        Math.max(
            ids.remainingMs(),
            expiresByWritersClock
                ? Math.min(MAX_CLOCK_SKEW_MS, ids.expiresAtMs() - ids.writtenAtMs())
                : 0);
    // A local cache has a queue for each distinct ttl, so there must be few.
    long ttlMs = maxTtlMs;
    while (ttlMs < neededMs) {
      ttlMs *= 2;
    }
    return ttlMs;
  }

  /** Twice an entry's, because the ids that are stored with a checkpoint are stored after it. */
  long checkpointTtlMs(IdLifetime ids, boolean longTerm) {
    return Math.max(2 * entryTtlMs(ids), longTerm ? LONG_TERM_MS : 0);
  }

  /** For how long after a tombstone its partition counts as one that has them. */
  long tombstonesExpectedForMs(IdLifetime ids) {
    return 2 * entryTtlMs(ids);
  }

  /**
   * For how long after an upgrade the ids of a version 1 checkpoint count as done. It does not say
   * what ttl they have, and the resets that we store could not protect them any longer.
   */
  long version1TrustedForMs() {
    return maxTtlMs;
  }
}
