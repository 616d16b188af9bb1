package io.kafkadedup.internal.rule;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A compare-and-set of a partition's checkpoint, or of a chunk of its trailing duplicates. The
 * store writes the value if the stored one is absent or as expected, and otherwise refuses. With no
 * value it deletes the expected one, and if none is expected either it is a read.
 */
public final class CheckpointUpdate {
  public static final long NO_OFFSET = -1;

  final CompareAndSetValue storedValue;
  private final byte @Nullable [] expected;
  private final byte @Nullable [] value;
  private final long ttlMs;
  private final long firstOffset;
  private byte @Nullable [] refusedFor;

  CheckpointUpdate(
      CompareAndSetValue storedValue,
      byte @Nullable [] expected,
      byte @Nullable [] value,
      long ttlMs,
      long firstOffset) {
    this.storedValue = storedValue;
    this.expected = expected;
    this.value = value;
    this.ttlMs = ttlMs;
    this.firstOffset = firstOffset;
  }

  /** The value's name, from the cluster, topic, partition and group, and for a chunk its number. */
  public String name() {
    return storedValue.name;
  }

  public String topic() {
    return storedValue.topic;
  }

  public int partition() {
    return storedValue.partition;
  }

  public boolean isDelete() {
    return value == null && expected != null;
  }

  /**
   * The batch's first offset, if this is a read because another consumer may have had the
   * partition: before the first batch, after a seek back and after a rebalance. The journal
   * restores the partition before it answers such a read. Otherwise {@link #NO_OFFSET}.
   */
  public long firstOffset() {
    return firstOffset;
  }

  public byte @Nullable [] expected() {
    return expected;
  }

  public byte @Nullable [] value() {
    return value;
  }

  public long ttlMs() {
    return ttlMs;
  }

  /** The store's answer that it holds another value, which stays. */
  public void refuse(byte[] current) {
    // A call that is sent again finds its own write.
    refusedFor = Arrays.equals(current, value) ? null : current;
  }

  /** The value for which the store refused the update, or null if it did not. */
  public byte @Nullable [] refusedFor() {
    return refusedFor;
  }

  void clearAnswer() {
    refusedFor = null;
  }

  /**
   * Does the comparison for a store in this JVM, and refuses the update if it fails.
   *
   * @param current the stored value, or null if there is none or it has expired
   * @return what to store, or null to leave the stored value as it is
   */
  public byte @Nullable [] applyTo(byte @Nullable [] current) {
    if (current != null && !Arrays.equals(current, expected)) {
      refuse(current);
      return null;
    }
    return value;
  }
}
