package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.RecordLocation;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The memory of a {@link CompactTable}'s entries: 28 bytes each, in reusable chunks of direct
 * memory. An entry is addressed by an int, made of its chunk's number and its place in the chunk.
 */
final class EntrySlabs {
  private static final int CHUNK_BITS = 11;
  static final int PER_CHUNK = 1 << CHUNK_BITS;

  private static final int HIGH = 0;
  private static final int OFFSET = 8;
  private static final int LOW = 16;
  private static final int PARTITION_EPOCH = 20;
  private static final int EXPIRY = 24;
  private static final int SIZE = 28;
  private static final int DEAD = -1;
  private static final ByteBuffer NO_CHUNK = ByteBuffer.allocate(0);

  /**
   * An expiry is stored as a number of such ticks since {@code baseTimeMs}. 32 bits reach 34 years.
   */
  static final int TICK_MS = 250;

  private final long baseTimeMs;
  private final Deque<Integer> emptyChunks = new ArrayDeque<>();
  private final Deque<Integer> releasedChunkNumbers = new ArrayDeque<>();
  private ByteBuffer[] chunks = new ByteBuffer[8];

  /**
   * For each chunk that has held an entry with a timestamp, a second one with eight bytes an entry.
   */
  private @Nullable ByteBuffer[] timestamps = new ByteBuffer[8];

  private int allocated;
  private int timedChunks;

  EntrySlabs(long now) {
    // A year back, in case the clock is set back; on a tick, so that whole seconds stay exact.
    baseTimeMs = (now / TICK_MS) * TICK_MS - 365 * 86_400_000L;
  }

  static long bytesFor(long ids) {
    return (ids + 2L * PER_CHUNK) * SIZE;
  }

  long capacity() {
    return (long) (allocated - releasedChunkNumbers.size()) * PER_CHUNK;
  }

  long sizeInBytes() {
    return capacity() * SIZE + (long) timedChunks * PER_CHUNK * Long.BYTES;
  }

  /** Leaves the chunks that hold no entry to the garbage collector. */
  void freeSpareChunks() {
    while (!emptyChunks.isEmpty()) {
      int number = emptyChunks.pop() >>> CHUNK_BITS;
      timedChunks -= timestamps[number] == null ? 0 : 1;
      chunks[number] = NO_CHUNK;
      timestamps[number] = null;
      releasedChunkNumbers.push(number);
    }
  }

  /** Returns the first entry of a free chunk. The others follow it. */
  int takeChunk() {
    if (!emptyChunks.isEmpty()) {
      return emptyChunks.pop();
    }
    if (allocated == chunks.length) {
      timestamps = Arrays.copyOf(timestamps, allocated * 2);
      chunks = Arrays.copyOf(chunks, allocated * 2);
    }
    ByteBuffer chunk = ByteBuffer.allocateDirect(PER_CHUNK * SIZE).order(ByteOrder.nativeOrder());
    int number = releasedChunkNumbers.isEmpty() ? allocated++ : releasedChunkNumbers.pop();
    chunks[number] = chunk;
    return number << CHUNK_BITS;
  }

  void returnChunk(int firstEntry) {
    emptyChunks.push(firstEntry);
  }

  void set(int entry, long high, int low, int epochNumber, long offset, long expiryMs) {
    long ticks = Math.max(0, (expiryMs - baseTimeMs + TICK_MS - 1) / TICK_MS);
    int at = at(entry);
    chunk(entry)
        .putLong(at + HIGH, high)
        .putLong(at + OFFSET, offset)
        .putInt(at + LOW, low)
        .putInt(at + PARTITION_EPOCH, epochNumber)
        .putInt(at + EXPIRY, (int) ticks);
  }

  void setPartitionEpoch(int entry, int epochNumber) {
    chunk(entry).putInt(at(entry) + PARTITION_EPOCH, epochNumber);
  }

  void setTimestamp(int entry, long timestamp) {
    ByteBuffer timestampChunk = timestamps[entry >>> CHUNK_BITS];
    if (timestampChunk == null && timestamp != RecordLocation.NO_TIMESTAMP) {
      timestampChunk =
          ByteBuffer.allocateDirect(PER_CHUNK * Long.BYTES).order(ByteOrder.nativeOrder());
      timestamps[entry >>> CHUNK_BITS] = timestampChunk;
      timedChunks++;
    }
    if (timestampChunk != null) {
      // Inverted, so that the zeros of a new buffer read as no time.
      timestampChunk.putLong((entry & (PER_CHUNK - 1)) * Long.BYTES, ~timestamp);
    }
  }

  long timestamp(int entry) {
    ByteBuffer timestampChunk = timestamps[entry >>> CHUNK_BITS];
    return timestampChunk == null
        ? RecordLocation.NO_TIMESTAMP
        : ~timestampChunk.getLong((entry & (PER_CHUNK - 1)) * Long.BYTES);
  }

  long high(int entry) {
    return chunk(entry).getLong(at(entry) + HIGH);
  }

  int low(int entry) {
    return chunk(entry).getInt(at(entry) + LOW);
  }

  int partitionEpoch(int entry) {
    return chunk(entry).getInt(at(entry) + PARTITION_EPOCH);
  }

  long offset(int entry) {
    return chunk(entry).getLong(at(entry) + OFFSET);
  }

  long expiryMs(int entry) {
    return baseTimeMs + Integer.toUnsignedLong(chunk(entry).getInt(at(entry) + EXPIRY)) * TICK_MS;
  }

  boolean isLive(int entry) {
    return partitionEpoch(entry) != DEAD;
  }

  void markDead(int entry) {
    setPartitionEpoch(entry, DEAD);
  }

  private ByteBuffer chunk(int entry) {
    return chunks[entry >>> CHUNK_BITS];
  }

  private static int at(int entry) {
    return (entry & (PER_CHUNK - 1)) * SIZE;
  }
}
