package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The dropped records after the last delivered one in a partition.
 *
 * <p>A partition ends in {@code a@0 a@1}. Most applications commit only what they were given, here
 * offset 1, so {@code a@1} is read again after each restart. By then the id may have expired, and
 * the duplicate would pass. So the checkpoint keeps the range of such records for 30 days. A
 * truncated log reuses offsets, so chunks beside it hold a hash of each record's id and offset, and
 * only a record that matches its hash is dropped again.
 */
final class TrailingDuplicates {
  static final long TTL_MS = Duration.ofDays(30).toMillis();
  static final String CHUNK_NAME_PREFIX = "tail:";

  private static final int OFFSETS_PER_CHUNK = 256;
  private static final int MAX_CHUNKS = 4096;

  private final NavigableMap<Long, HashChunk> chunks = new TreeMap<>();
  private final CompareAndSetValue checkpoint;

  /**
   * The offset after the last delivered record. The range counts only once this is committed, which
   * shows that the first copies before it were handled.
   */
  long startOffset;

  long endOffset;

  /**
   * Whether the epoch is reading again the range that it found stored, and all hashes have matched.
   */
  private boolean replaying;

  TrailingDuplicates(CompareAndSetValue checkpoint) {
    this.checkpoint = checkpoint;
  }

  boolean isEmpty() {
    return endOffset <= startOffset;
  }

  void begin(PartitionCheckpoint found, long firstOffset, long committedOffset) {
    restart(Math.max(firstOffset - OFFSETS_PER_CHUNK, Math.min(firstOffset, committedOffset)));
    if (found.trailingStartOffset <= Math.min(firstOffset, committedOffset)
        && firstOffset < found.trailingEndOffset) {
      startOffset = found.trailingStartOffset;
      endOffset = found.trailingEndOffset;
      replaying = true;
    }
  }

  /** Queues the reads of the chunks that {@link #matchStoredHashes} needs. */
  void queueChunkReads(PartitionClaims partitionClaims, List<CheckpointUpdate> reads) {
    long end = Math.min(partitionClaims.nextOffset, endOffset);
    for (long n = chunkNumber(partitionClaims.firstOffset);
        replaying && partitionClaims.firstOffset < end && n <= chunkNumber(end - 1);
        n++) {
      if (!chunks.containsKey(n)) {
        reads.add(chunks.computeIfAbsent(n, HashChunk::new).newRead(CheckpointUpdate.NO_OFFSET));
      }
    }
  }

  /**
   * Turns the claims of records that were dropped before into reads. They are then dropped even if
   * their id has expired, and do not become first copies.
   */
  void matchStoredHashes(ClaimRequest claims, PartitionClaims partitionClaims) {
    for (int i = partitionClaims.firstClaim; replaying && i < partitionClaims.endClaim; i++) {
      long offset = claims.offset(i);
      HashChunk chunk =
          offset < Math.min(endOffset, partitionClaims.firstUnclaimedOffset)
              ? chunks.get(chunkNumber(offset))
              : null;
      replaying = chunk != null && chunk.get(offset) == hash(claims, i);
      if (replaying) {
        claims.changeToGet(i);
      }
    }
  }

  /**
   * Adds the duplicates at the end of a batch. Returns whether all of its records were dropped and
   * a chunk has changed.
   */
  boolean extend(PollClaims batch, PartitionClaims partitionClaims) {
    ClaimRequest claims = batch.claims;
    int start = partitionClaims.endClaim;
    while (start > partitionClaims.firstClaim
        && batch.outcome(start - 1) == RecordOutcome.DUPLICATE
        && claims.offset(start - 1) > partitionClaims.lastUnclaimedOffset) {
      start--;
    }
    long delivered =
        Math.max(
            partitionClaims.lastUnclaimedOffset,
            start > partitionClaims.firstClaim ? claims.offset(start - 1) : -1);
    if (delivered >= 0) {
      restart(delivered + 1);
    }
    chunks
        .headMap(chunkNumber(partitionClaims.firstOffset))
        .values()
        .removeIf(chunk -> !chunk.changed);
    for (int i = start;
        i < partitionClaims.endClaim && chunkNumber(claims.offset(i)) < MAX_CHUNKS;
        i++) {
      long offset = claims.offset(i);
      chunks.computeIfAbsent(chunkNumber(offset), HashChunk::new).set(offset, hash(claims, i));
      endOffset = Math.max(endOffset, offset + 1);
    }
    return delivered < 0 && hasChanged();
  }

  void onCommit(long offset) {
    if (offset >= endOffset) {
      restart(Math.max(startOffset, endOffset));
    }
  }

  boolean hasChanged() {
    return !chunks.isEmpty() && chunks.values().stream().anyMatch(chunk -> chunk.changed);
  }

  void queueChunkWrites(List<CheckpointUpdate> writes) {
    chunks.values().stream()
        .filter(chunk -> chunk.changed)
        .forEach(chunk -> writes.add(chunk.newWrite()));
  }

  private void restart(long offset) {
    startOffset = offset;
    endOffset = offset;
    replaying = false;
    chunks.clear();
  }

  private long chunkNumber(long offset) {
    return (offset - startOffset) / OFFSETS_PER_CHUNK;
  }

  /** Never 0, which stands for an offset without a record. */
  private static long hash(ClaimRequest claims, int claim) {
    return (claims.high(claim) + 2 * claims.offset(claim)) | 1;
  }

  /** A stored format: see docs/stored-format.md. */
  private final class HashChunk extends CompareAndSetValue {
    private final long firstOffset;
    private byte[] hashes = {};
    boolean changed;

    HashChunk(long number) {
      super(
          CHUNK_NAME_PREFIX + number + ":" + checkpoint.name,
          checkpoint.topic,
          checkpoint.partition);
      firstOffset = startOffset + number * OFFSETS_PER_CHUNK;
    }

    long get(long offset) {
      int at = at(offset);
      return at + Long.BYTES > hashes.length ? 0 : ByteBuffer.wrap(hashes).getLong(at);
    }

    void set(long offset, long hash) {
      if (get(offset) != hash) {
        // Copy the array even if it is long enough, because a store may have kept the old one.
        hashes = Arrays.copyOf(hashes, Math.max(hashes.length, at(offset) + Long.BYTES));
        ByteBuffer.wrap(hashes).putLong(at(offset), hash);
        changed = true;
      }
    }

    private int at(long offset) {
      return (int) (offset - firstOffset) * Long.BYTES;
    }

    @Override
    CheckpointUpdate newWrite() {
      return newWrite(hashes, TTL_MS);
    }

    @Override
    void onStoredValue(byte[] value, boolean byRead) {
      if (byRead) {
        hashes = value;
      }
    }

    @Override
    void onWritten() {
      changed = false;
    }
  }
}
