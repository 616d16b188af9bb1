package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.HashValue128;
import io.kafkadedup.internal.Fingerprint;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The claims of one call to a {@link ClaimStore}, and its answers. A claim asks to store a record's
 * location under its fingerprint, usually only if that is absent. Claims are addressed by index and
 * held in arrays that are reused for every poll, so that adding one allocates nothing.
 */
public final class ClaimRequest {
  /** Stores the claim if its id is absent, or has the first copy given to {@link #setReplaced}. */
  static final byte PUT_IF_ABSENT = 0;

  static final byte GET = 1;

  /** A redelivered first copy replaces its own earlier claim, to carry the current epoch. */
  static final byte UPDATE_EPOCH = 2;

  /** Replaces a stored entry that has a lower epoch, or the same epoch and a lower offset. */
  static final byte PUT_IF_NEWER = 3;

  private int size;
  private boolean anyReplaces;
  private boolean anyRefused;
  private boolean anyGets;
  private long[] highs = new long[16];
  private int[] lows = new int[16];
  private long[] offsets = new long[16];
  private long[] timestamps = new long[16];
  private byte[] operations = new byte[16];
  private ExpiryPolicy[] expiryPolicies = new ExpiryPolicy[16];
  private PartitionReadEpoch[] partitionEpochs = new PartitionReadEpoch[16];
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

  public PartitionReadEpoch partitionEpoch(int claim) {
    return partitionEpochs[claim];
  }

  public long offset(int claim) {
    return offsets[claim];
  }

  /** See {@link RecordLocation#timestamp}. */
  public long timestamp(int claim) {
    return timestamps[claim];
  }

  public ExpiryPolicy expiryPolicy(int claim) {
    return expiryPolicies[claim];
  }

  /** Whether the claim only reads the first copy, and stores nothing. */
  public boolean isGet(int claim) {
    return operations[claim] == GET;
  }

  /**
   * Whether only the epoch of a first copy changes. A store that can keep the expiry should do so.
   */
  public boolean isEpochUpdate(int claim) {
    return operations[claim] == UPDATE_EPOCH;
  }

  /** The first copy that this claim expects to find and replace, if any. */
  public @Nullable RecordLocation replaced(int claim) {
    return replaced[claim];
  }

  /** Whether the store should overwrite the first copy that it has at this epoch and offset. */
  public boolean replaces(int claim, PartitionReadEpoch partitionEpoch, long offset) {
    if (operations[claim] == PUT_IF_NEWER) {
      return location(claim).isAfter(partitionEpoch.epoch(), offset);
    }
    RecordLocation old = replaced[claim];
    return old != null && old.offset() == offset && old.partitionEpoch().equals(partitionEpoch);
  }

  /** The store's answer that the id already has this first copy, which stays. */
  public void refuse(int claim, RecordLocation first) {
    firstCopies[claim] = first;
    anyRefused = true;
  }

  /** After an exchange, whether the claim was written. */
  public boolean wasStored(int claim) {
    return firstCopies[claim] == null && !isGet(claim);
  }

  /** After an exchange, whether any claim was refused or only read. */
  boolean hasConflicts() {
    return anyRefused || anyGets;
  }

  /** The first copy for which the claim was refused. Null if it was not refused. */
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
      // The array usually holds the same policy from the last poll. Skip the write, which would
      // cost a garbage collector barrier.
      expiryPolicies[size] = expiryPolicy;
    }
    return size++;
  }

  /** Adds a claim with an explicit location and operation, and returns its index. */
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
    anyGets = true;
  }

  void setPartitionEpoch(int from, int to, PartitionReadEpoch partitionEpoch) {
    Arrays.fill(partitionEpochs, from, to, partitionEpoch);
  }

  void clearAnswers() {
    Arrays.fill(firstCopies, 0, size, null);
    anyRefused = false;
  }

  void clear() {
    if (size == 0) {
      return;
    }
    if (anyReplaces) {
      Arrays.fill(replaced, 0, size, null);
      anyReplaces = false;
    }
    Arrays.fill(operations, 0, size, PUT_IF_ABSENT);
    size = 0;
    anyGets = false;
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
    // Grow this one last. If memory runs out before, its old length makes the next add try again.
    highs = Arrays.copyOf(highs, capacity);
  }
}
