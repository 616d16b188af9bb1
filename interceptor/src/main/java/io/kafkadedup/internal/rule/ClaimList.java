package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.HashValue128;
import io.kafkadedup.internal.Fingerprint;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Records that each ask to be the first copy of their id, and a store's answers. It is held in
 * columns and used again for every poll, so that a claim allocates nothing.
 */
public final class ClaimList {
  static final byte PUT_IF_ABSENT = 0;
  static final byte GET = 1;
  static final byte UPDATE_EPOCH = 2;

  /** Replaces any entry with an earlier reading and offset. */
  static final byte PUT_IF_NEWER = 3;

  private int size;
  private boolean anyReplaces;
  private long[] highs = new long[16];
  private int[] lows = new int[16];
  private long[] offsets = new long[16];
  private long[] timestamps = new long[16];
  private byte[] operations = new byte[16];
  private ExpiryPolicy[] expiryPolicies = new ExpiryPolicy[16];
  private PartitionEpoch[] partitionEpochs = new PartitionEpoch[16];
  private @Nullable RecordLocation[] replaced = new RecordLocation[16];
  private @Nullable RecordLocation[] firstCopies = new RecordLocation[16];

  public int size() {
    return size;
  }

  /** The upper 64 bits of the fingerprint. */
  public long high(int claim) {
    return highs[claim];
  }

  /** The lower 32 bits of the fingerprint. */
  public int low(int claim) {
    return lows[claim];
  }

  public PartitionEpoch partitionEpoch(int claim) {
    return partitionEpochs[claim];
  }

  public long offset(int claim) {
    return offsets[claim];
  }

  /** To be stored as it is: see {@link RecordLocation#timestamp}. */
  public long timestamp(int claim) {
    return timestamps[claim];
  }

  public ExpiryPolicy expiryPolicy(int claim) {
    return expiryPolicies[claim];
  }

  /** Whether the claim only asks for the first copy, and stores nothing. */
  public boolean isGet(int claim) {
    return operations[claim] == GET;
  }

  /** Whether a first copy claims itself afresh. It keeps its expiry, if the store can do that. */
  public boolean isEpochUpdate(int claim) {
    return operations[claim] == UPDATE_EPOCH;
  }

  /** The first copy that this claim expects to take over from, if any. */
  public @Nullable RecordLocation replaced(int claim) {
    return replaced[claim];
  }

  /** Whether the claim takes the place of this first copy. */
  public boolean replaces(int claim, PartitionEpoch partitionEpoch, long offset) {
    if (operations[claim] == PUT_IF_NEWER) {
      return location(claim).isAfter(partitionEpoch.epoch(), offset);
    }
    RecordLocation old = replaced[claim];
    return old != null && old.offset() == offset && old.partitionEpoch().equals(partitionEpoch);
  }

  /** Answers that the id has this first copy, and keeps it. */
  public void refuse(int claim, RecordLocation first) {
    firstCopies[claim] = first;
  }

  /** After an exchange, whether the claim was written. */
  public boolean wasStored(int claim) {
    return firstCopies[claim] == null && !isGet(claim);
  }

  /** Null if the id had no first copy, or the claim took its place. */
  @Nullable RecordLocation firstCopy(int claim) {
    return firstCopies[claim];
  }

  RecordLocation location(int claim) {
    return new RecordLocation(partitionEpochs[claim], offsets[claim], timestamps[claim]);
  }

  int add(long high, int low, long offset, long timestamp, ExpiryPolicy expiryPolicy) {
    if (size == highs.length) {
      grow();
    }
    highs[size] = high;
    lows[size] = low;
    offsets[size] = offset;
    timestamps[size] = timestamp;
    if (!expiryPolicy.equals(expiryPolicies[size])) {
      // It is usually there from the last poll, and storing a reference costs a write barrier.
      expiryPolicies[size] = expiryPolicy;
    }
    return size++;
  }

  /** Adds an entry that is no record's own claim, and returns its number. */
  int add(
      Fingerprint fingerprint, RecordLocation location, byte operation, ExpiryPolicy expiryPolicy) {
    int added = add(fingerprint.high, fingerprint.low, 0, 0, expiryPolicy);
    set(added, location, operation);
    return added;
  }

  Fingerprint fingerprint(int claim) {
    return new Fingerprint(highs[claim], lows[claim]);
  }

  /**
   * The fingerprint of an entry that is not an id: the upper 64 and the lowest 32 bits of a hash.
   */
  static Fingerprint truncate(HashValue128 hash) {
    return new Fingerprint(hash.getMostSignificantBits(), (int) hash.getLeastSignificantBits());
  }

  void set(int claim, RecordLocation location, byte operation) {
    partitionEpochs[claim] = location.partitionEpoch();
    offsets[claim] = location.offset();
    timestamps[claim] = location.timestamp();
    operations[claim] = operation;
  }

  void setReplaced(int claim, @Nullable RecordLocation old) {
    replaced[claim] = old;
    anyReplaces = true;
  }

  void setExpiryPolicy(int claim, ExpiryPolicy expiryPolicy) {
    expiryPolicies[claim] = expiryPolicy;
  }

  void changeToGet(int claim) {
    operations[claim] = GET;
  }

  void setPartitionEpoch(int from, int to, PartitionEpoch partitionEpoch) {
    Arrays.fill(partitionEpochs, from, to, partitionEpoch);
  }

  void clearAnswers() {
    Arrays.fill(firstCopies, 0, size, null);
  }

  void clear() {
    if (anyReplaces) {
      Arrays.fill(replaced, 0, size, null);
      anyReplaces = false;
    }
    Arrays.fill(operations, 0, size, PUT_IF_ABSENT);
    size = 0;
  }

  private void grow() {
    int capacity = size * 2;
    lows = Arrays.copyOf(lows, capacity);
    offsets = Arrays.copyOf(offsets, capacity);
    timestamps = Arrays.copyOf(timestamps, capacity);
    operations = Arrays.copyOf(operations, capacity);
    expiryPolicies = Arrays.copyOf(expiryPolicies, capacity);
    partitionEpochs = Arrays.copyOf(partitionEpochs, capacity);
    replaced = Arrays.copyOf(replaced, capacity);
    firstCopies = Arrays.copyOf(firstCopies, capacity);
    // Last, because its length says that all of them have grown.
    highs = Arrays.copyOf(highs, capacity);
  }
}
