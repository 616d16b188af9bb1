package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.ClaimRequest;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Finds a {@link CompactTable}'s entries by fingerprint: an open-addressing hash table in direct
 * memory.
 *
 * <p>A slot holds 32 bits of the fingerprint beside the entry's number, so that probing, growing
 * and removing rarely touch an entry. Slots are probed linearly within a segment. Segments grow one
 * at a time, which keeps pauses short, and in steps that end exactly at the planned size.
 */
final class HashIndex {

  static final int ABSENT = -1;

  private static final int IDS_PER_SEGMENT = 32_768;
  private static final int GROWTH = 4;
  private static final int MIN_SLOTS = 16;
  private static final ByteBuffer NO_SLOTS = ByteBuffer.allocateDirect(Long.BYTES);

  private final EntrySlabs entries;
  private final IndexSegment[] segments;
  private int plannedSlots;
  private long slots;

  /** Keeps the loads of {@link #prefetch} from being optimised away. */
  long prefetched;

  HashIndex(EntrySlabs entries, long maxIds) {
    this.entries = entries;
    segments = new IndexSegment[(int) (maxIds / IDS_PER_SEGMENT) + 1];
    for (int i = 0; i < segments.length; i++) {
      segments[i] = new IndexSegment();
    }
    setPlannedSize(maxIds);
  }

  /** Counts the outgrown slots too: only the garbage collector frees them. */
  static long bytesFor(long maxIds) {
    return slotsFor(maxIds) * Long.BYTES * GROWTH / (GROWTH - 1);
  }

  private static long slotsFor(long ids) {
    return ids * 4 / 3 + MIN_SLOTS;
  }

  void setPlannedSize(long maxIds) {
    plannedSlots = (int) Math.min(slotsFor(maxIds / segments.length), 1 << 27);
  }

  /** Gives up the slots beyond the plan. */
  void shrink() {
    for (IndexSegment segment : segments) {
      int needed = (int) Math.max(plannedSlots, slotsFor(segment.size));
      if (segment.capacity > needed) {
        resize(segment, needed);
      }
    }
  }

  long sizeInBytes() {
    return slots * Long.BYTES;
  }

  private void resize(IndexSegment segment, int capacity) {
    int before = segment.capacity;
    segment.resize(capacity);
    slots += capacity - before;
  }

  /** Touches each claim's slot, so that the processor waits for many of them at once. */
  void prefetch(ClaimRequest claims) {
    long sum = 0;
    for (int i = 0; i < claims.size(); i++) {
      sum += homeSlot(claims.high(i));
    }
    prefetched = sum;
  }

  void prefetch(long[] highs, int from, int to) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      sum += homeSlot(highs[i]);
    }
    prefetched = sum;
  }

  private long homeSlot(long high) {
    IndexSegment segment = segment(high);
    return segment.get(segment.home((int) high));
  }

  int find(long high, int low) {
    IndexSegment segment = segment(high);
    for (int at = segment.home((int) high); ; at = segment.after(at)) {
      long slot = segment.get(at);
      if (slot == 0) {
        return ABSENT;
      }
      int entry = entry(slot);
      if (tag(slot) == (int) high && entries.high(entry) == high && entries.low(entry) == low) {
        return entry;
      }
    }
  }

  void makeRoom(long high) {
    IndexSegment segment = segment(high);
    // At the planned size a segment is three quarters full on average, so allow for chance.
    int sixteenths = segment.capacity < plannedSlots ? 12 : 14;
    if (segment.size >= (long) segment.capacity * sixteenths / 16) {
      int capacity = segment.capacity < plannedSlots ? plannedSlots : segment.capacity * 5 / 4;
      while (capacity / GROWTH >= Math.max(MIN_SLOTS, segment.capacity * 2)) {
        capacity /= GROWTH;
      }
      resize(segment, capacity);
    }
  }

  /** Adds a fingerprint that is absent. {@link #makeRoom} comes first. */
  void add(long high, int entry) {
    IndexSegment segment = segment(high);
    segment.insert(slot(high, entry));
    segment.size++;
  }

  void remove(long high, int entry) {
    IndexSegment segment = segment(high);
    int gap = segment.home((int) high);
    while (segment.get(gap) != slot(high, entry)) {
      gap = segment.after(gap);
    }
    for (int at = segment.after(gap); segment.get(at) != 0; at = segment.after(at)) {
      long slot = segment.get(at);
      if (segment.distance(segment.home(tag(slot)), at) >= segment.distance(gap, at)) {
        segment.set(gap, slot);
        gap = at;
      }
    }
    segment.set(gap, 0);
    segment.size--;
  }

  private IndexSegment segment(long high) {
    return segments[(int) (((high >>> 32) * segments.length) >>> 32)];
  }

  private static long slot(long high, int entry) {
    return (high << 32) | (entry + 1);
  }

  private static int tag(long slot) {
    return (int) (slot >>> 32);
  }

  private static int entry(long slot) {
    return (int) slot - 1;
  }

  private static final class IndexSegment {
    ByteBuffer slots = NO_SLOTS;
    int capacity = 1;
    int size;

    int home(int tag) {
      return (int) ((Integer.toUnsignedLong(tag) * capacity) >>> 32);
    }

    int after(int at) {
      return at + 1 == capacity ? 0 : at + 1;
    }

    int distance(int from, int to) {
      return to >= from ? to - from : to - from + capacity;
    }

    long get(int at) {
      return slots.getLong(at * Long.BYTES);
    }

    void set(int at, long slot) {
      slots.putLong(at * Long.BYTES, slot);
    }

    void insert(long slot) {
      int at = home(tag(slot));
      while (get(at) != 0) {
        at = after(at);
      }
      set(at, slot);
    }

    void resize(int newCapacity) {
      ByteBuffer old = slots;
      slots = ByteBuffer.allocateDirect(newCapacity * Long.BYTES).order(ByteOrder.nativeOrder());
      capacity = newCapacity;
      for (int at = 0; at < old.capacity(); at += Long.BYTES) {
        if (old.getLong(at) != 0) {
          insert(old.getLong(at));
        }
      }
    }
  }
}
