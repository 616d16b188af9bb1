package io.kafkadedup.internal.once;

import org.jspecify.annotations.Nullable;

/** One caller's attempt to hold an id, as part of a batch of the {@link BatchLeaseClient}. */
public final class IdLease {
  final byte[] key;
  final long token;
  final byte[] value;

  /** What the next attempt may overwrite. At first that is its own value, for a retried call. */
  byte[] expected;

  volatile LeaseRenewer.@Nullable HeldLease renewal;
  @Nullable LeaseValue obstacle;
  byte[] doneValue = {};
  long doneTtlMs;

  IdLease(byte[] key, long token) {
    this.key = key;
    this.token = token;
    value = LeaseValue.lease(token).bytes;
    expected = value;
  }

  /** What the id held at the last attempt. Null if that attempt took the lease. */
  public @Nullable LeaseValue obstacle() {
    return obstacle;
  }

  /** Whether this is the lease that another attempt has met. */
  public boolean isObstacleOf(IdLease other) {
    return other.obstacle != null && other.obstacle.isLease() && other.obstacle.token() == token;
  }

  /** Makes the next attempt take the id from whatever the last one met. */
  public void overrideObstacle() {
    expected = obstacle == null ? value : obstacle.bytes;
  }

  /** Says what to store if the lease ends as done. */
  public void setResult(byte[] result, long ttlMs) {
    doneValue = LeaseValue.done(token, result).bytes;
    doneTtlMs = ttlMs;
  }
}
