package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.RecordLocation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Entries of 28 bytes, in chunks of direct memory that are used again. */
final class EntrySlabs {
  private static final int CHUNK_BITS = 11;
  static final int PER_CHUNK = 1 << CHUNK_BITS;

  private static final int HIGH = 0;
  private static final int OFFSET = 8;
  private static final int LOW = 16;
  private static final int ORIGIN = 20;
  private static final int EXPIRY = 24;
  private static final int SIZE = 28;
  private static final int DEAD = -1;
  private static final ByteBuffer NO_CHUNK = ByteBuffer.allocate(0);

  /** In 32 bits, these reach 34 years. */
  static final int TICK_MILLIS = 250;

  private final long epoch;
  private final Deque<Integer> free = new ArrayDeque<>();
  private final Deque<Integer> freed = new ArrayDeque<>();
  private ByteBuffer[] chunks = new ByteBuffer[8];

  /** Beside each chunk that has held an entry with a timestamp, eight bytes more for each entry. */
  private @Nullable ByteBuffer[] times = new ByteBuffer[8];

  private int allocated;
  private int timedChunks;

  EntrySlabs(long now) {
    // A year back, in case the clock is set back; on a tick, so that whole seconds stay exact.
    epoch = (now / TICK_MILLIS) * TICK_MILLIS - 365 * 86_400_000L;
  }

  static long bytesFor(long ids) {
    return (ids + 2L * PER_CHUNK) * SIZE;
  }

  long capacity() {
    return (long) (allocated - freed.size()) * PER_CHUNK;
  }

  long bytes() {
    return capacity() * SIZE + (long) timedChunks * PER_CHUNK * Long.BYTES;
  }

  /** Leaves the chunks that hold no entry to the garbage collector. */
  void freeSpareChunks() {
    while (!free.isEmpty()) {
      int number = free.pop() >>> CHUNK_BITS;
      timedChunks -= times[number] == null ? 0 : 1;
      chunks[number] = NO_CHUNK;
      times[number] = null;
      freed.push(number);
    }
  }

  /** Returns the first entry of a free chunk. The others follow it. */
  int takeChunk() {
    if (!free.isEmpty()) {
      return free.pop();
    }
    if (allocated == chunks.length) {
      times = Arrays.copyOf(times, allocated * 2);
      chunks = Arrays.copyOf(chunks, allocated * 2);
    }
    ByteBuffer chunk = ByteBuffer.allocateDirect(PER_CHUNK * SIZE).order(ByteOrder.nativeOrder());
    int number = freed.isEmpty() ? allocated++ : freed.pop();
    chunks[number] = chunk;
    return number << CHUNK_BITS;
  }

  void returnChunk(int firstEntry) {
    free.push(firstEntry);
  }

  void set(int entry, long high, int low, int origin, long offset, long expiry) {
    long ticks = Math.max(0, (expiry - epoch + TICK_MILLIS - 1) / TICK_MILLIS);
    int at = at(entry);
    chunk(entry)
        .putLong(at + HIGH, high)
        .putLong(at + OFFSET, offset)
        .putInt(at + LOW, low)
        .putInt(at + ORIGIN, origin)
        .putInt(at + EXPIRY, (int) ticks);
  }

  void setOrigin(int entry, int origin) {
    chunk(entry).putInt(at(entry) + ORIGIN, origin);
  }

  void setTime(int entry, long time) {
    ByteBuffer beside = times[entry >>> CHUNK_BITS];
    if (beside == null && time != RecordLocation.NO_TIME) {
      beside = ByteBuffer.allocateDirect(PER_CHUNK * Long.BYTES).order(ByteOrder.nativeOrder());
      times[entry >>> CHUNK_BITS] = beside;
      timedChunks++;
    }
    if (beside != null) {
      // Inverted, so that the zeros of a new buffer read as no time.
      beside.putLong((entry & (PER_CHUNK - 1)) * Long.BYTES, ~time);
    }
  }

  long time(int entry) {
    ByteBuffer beside = times[entry >>> CHUNK_BITS];
    return beside == null
        ? RecordLocation.NO_TIME
        : ~beside.getLong((entry & (PER_CHUNK - 1)) * Long.BYTES);
  }

  long high(int entry) {
    return chunk(entry).getLong(at(entry) + HIGH);
  }

  int low(int entry) {
    return chunk(entry).getInt(at(entry) + LOW);
  }

  int origin(int entry) {
    return chunk(entry).getInt(at(entry) + ORIGIN);
  }

  long offset(int entry) {
    return chunk(entry).getLong(at(entry) + OFFSET);
  }

  long expiry(int entry) {
    return epoch + Integer.toUnsignedLong(chunk(entry).getInt(at(entry) + EXPIRY)) * TICK_MILLIS;
  }

  boolean isLive(int entry) {
    return origin(entry) != DEAD;
  }

  void kill(int entry) {
    setOrigin(entry, DEAD);
  }

  private ByteBuffer chunk(int entry) {
    return chunks[entry >>> CHUNK_BITS];
  }

  private static int at(int entry) {
    return (entry & (PER_CHUNK - 1)) * SIZE;
  }
}
