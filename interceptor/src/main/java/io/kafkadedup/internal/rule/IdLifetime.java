package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;

import java.nio.ByteBuffer;

/**
 * How long the ids stored from a partition may still live, whichever ttl and clock the processes
 * had that stored them. It is kept twice. Redis expires an id after a duration, which needs no
 * agreement between clocks. The journal expires it at a time on its writer's clock.
 */
final class IdLifetime {
  private static final long NOT_COUNTING = Long.MAX_VALUE;

  /** From the time of writing. Only a running process counts it down, so it is never too short. */
  private long remainingMs;

  private long expiresAtMs;
  private long writtenAtMs;

  /** The time on this process's own clock that {@link #remainingMs} counts from. Not stored. */
  private long countedAtMs = NOT_COUNTING;

  /** Ids with this ttl are being stored now. */
  void extend(long now, long ttlMs) {
    remainingMs = Math.max(ttlMs, remainingMs - Math.max(0, now - countedAtMs));
    expiresAtMs = Math.max(expiresAtMs, now + ttlMs);
    writtenAtMs = now;
    countedAtMs = now;
  }

  long remainingMs() {
    return remainingMs;
  }

  long expiresAtMs() {
    return expiresAtMs;
  }

  /** When the checkpoint was last written, on its writer's clock. */
  long writtenAtMs() {
    return writtenAtMs;
  }

  /** Whether these ids were given a longer life than the other's, or expire later. */
  boolean outlasts(IdLifetime other) {
    return remainingMs > other.remainingMs || expiresAtMs > other.expiresAtMs;
  }

  void merge(IdLifetime other) {
    remainingMs = Math.max(remainingMs, other.remainingMs);
    expiresAtMs = Math.max(expiresAtMs, other.expiresAtMs);
  }

  void write(ByteBuffer out) {
    putVarint(out, writtenAtMs);
    putVarint(out, remainingMs);
    putVarint(out, Math.max(0, expiresAtMs - writtenAtMs));
  }

  void read(ByteBuffer in) {
    writtenAtMs = getVarint(in);
    remainingMs = getVarint(in);
    expiresAtMs = writtenAtMs + getVarint(in);
  }
}
