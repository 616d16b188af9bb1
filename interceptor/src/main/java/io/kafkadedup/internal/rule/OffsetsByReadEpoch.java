package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * How far a group has got in a partition, by read epoch.
 *
 * <p>One offset would not do. If a topic is recreated, the old commit must not count for the new
 * records at the same offsets; yet after a rewind, it must still count for the old ones. So an
 * offset counts only for the first copies of its own and earlier epochs. With {epoch 1: 500, epoch
 * 2: 120}, a first copy of epoch 1 is covered below offset 500, and one of epoch 2 below 120. Later
 * epochs always have lower offsets, because a higher one replaces the entries before it.
 */
final class OffsetsByReadEpoch {
  private static final int MAX_STEPS = 8;

  // The epochs rise, and their offsets fall.
  private long[] epochs = new long[1];
  private long[] offsets = new long[1];
  private int size;

  boolean isEmpty() {
    return size == 0;
  }

  /** The offset below which the first copies of this epoch are covered, or -1. */
  long offsetFor(long epoch) {
    for (int i = 0; i < size; i++) {
      if (epochs[i] >= epoch) {
        return offsets[i];
      }
    }
    return -1;
  }

  /** The offset of the latest epoch that has one, or else {@code fallback}. */
  long latestOr(long fallback) {
    return isEmpty() ? fallback : offsets[size - 1];
  }

  /** Records progress, and returns whether that changed anything. */
  boolean advance(long epoch, long offset) {
    if (offset <= offsetFor(epoch)) {
      return false;
    }
    int at = 0;
    while (at < size && offsets[at] > offset) {
      at++;
    }
    while (at < size && epochs[at] <= epoch) {
      remove(at);
    }
    insert(at, epoch, offset);
    if (size > MAX_STEPS) {
      // Too many entries. Keep the first, whose offset is the highest and shows whether an epoch is
      // a replay. Dropping the second only forgets progress.
      remove(1);
    }
    return true;
  }

  private void insert(int at, long epoch, long offset) {
    if (size == epochs.length) {
      epochs = Arrays.copyOf(epochs, MAX_STEPS + 1);
      offsets = Arrays.copyOf(offsets, MAX_STEPS + 1);
    }
    System.arraycopy(epochs, at, epochs, at + 1, size - at);
    System.arraycopy(offsets, at, offsets, at + 1, size - at);
    epochs[at] = epoch;
    offsets[at] = offset;
    size++;
  }

  private void remove(int at) {
    size--;
    System.arraycopy(epochs, at + 1, epochs, at, size - at);
    System.arraycopy(offsets, at + 1, offsets, at, size - at);
  }

  void merge(OffsetsByReadEpoch other) {
    for (int i = 0; i < other.size; i++) {
      advance(other.epochs[i], other.offsets[i]);
    }
  }

  void write(ByteBuffer out) {
    putVarint(out, size);
    for (int i = 0; i < size; i++) {
      putVarint(putVarint(out, epochs[i]), offsets[i]);
    }
  }

  void read(ByteBuffer in) {
    for (long steps = getVarint(in); steps > 0; steps--) {
      advance(getVarint(in), getVarint(in));
    }
  }
}
