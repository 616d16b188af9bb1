package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The dropped records after the last delivered one in a partition.
 *
 * <p>A partition ends in {@code a@0 a@1}. Most applications commit only what they were given, here
 * offset 1, so {@code a@1} is read again after each restart. By then the id may have expired, and
 * the duplicate would pass. So the checkpoint keeps the range of such records for a long time. A
 * truncated log reuses offsets, so chunks beside it hold a hash of each record's id and offset, and
 * only a record that matches its hash is dropped again. The chunks are deleted once a commit has
 * passed the range. Only those that the current poll needs stay in memory.
 */
final class TrailingDuplicates {
  static final String CHUNK_NAME_PREFIX = "tail:";

  private static final int OFFSETS_PER_CHUNK = 256;
  private static final int MAX_CHUNKS = 4096;

  /** Bounds the memory while the store takes claims but no chunks. */
  private static final int MAX_CHUNKS_IN_MEMORY = 64;

  private static final int MAX_DELETES_PER_CALL = 64;

  private final NavigableMap<Long, HashChunk> chunks = new TreeMap<>();
  private final CompareAndSetValue checkpoint;

  /**
   * The offset after the last delivered record. The range counts only once this is committed, which
   * shows that the first copies before it were handled.
   */
  private long startOffset;

  private long endOffset;

  /** The store may hold the chunks below this number. */
  private int storedChunkCount;

  /**
   * Whether the epoch is reading again the range that it found stored, and all hashes have matched.
   */
  private boolean replaying;

  TrailingDuplicates(CompareAndSetValue checkpoint) {
    this.checkpoint = checkpoint;
  }

  static TrailingRange rangeOf(long startOffset, long endOffset) {
    return new TrailingRange(startOffset, endOffset, chunksFor(endOffset - startOffset));
  }

  /**
   * What is left of a stored range for an epoch that begins at an offset.
   *
   * @param isStartDone whether the records before the range were handled
   */
  static TrailingRange rangeToResume(TrailingRange found, long firstOffset, boolean isStartDone) {
    // Otherwise a first copy may have left the log unhandled, so its copy must be delivered.
    return isStartDone && found.startOffset <= firstOffset && firstOffset < found.endOffset
        ? found
        : new TrailingRange(0, 0, found.chunkCount);
  }

  void begin(TrailingRange resumed, long firstOffset) {
    restart(firstOffset);
    storedChunkCount = Math.min(resumed.chunkCount, MAX_CHUNKS);
    if (resumed.endOffset != 0) {
      startOffset = resumed.startOffset;
      endOffset = resumed.endOffset;
      replaying = true;
    }
  }

  TrailingRange range() {
    return endOffset == startOffset
        ? new TrailingRange(0, 0, storedChunkCount)
        : new TrailingRange(startOffset, endOffset, storedChunkCount);
  }

  /** Queues the reads of the chunks that {@link #matchStoredHashes} needs. */
  void queueChunkReads(PartitionClaims batch, List<CheckpointUpdate> reads) {
    long end = Math.min(batch.nextOffset(), endOffset);
    for (long n = chunkNumber(batch.firstOffset);
        replaying && batch.firstOffset < end && n <= chunkNumber(end - 1);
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
  void matchStoredHashes(ClaimRequest claims, PartitionClaims batch) {
    for (int i = batch.firstClaim; replaying && i < batch.endClaim(); i++) {
      long offset = claims.offset(i);
      HashChunk chunk =
          offset < Math.min(endOffset, batch.firstUnclaimedOffset())
              ? chunks.get(chunkNumber(offset))
              : null;
      replaying = chunk != null && chunk.get(offset) == hash(claims, i);
      if (replaying) {
        claims.changeToGet(i);
      }
    }
  }

  /** Adds the duplicates at the end of a batch. Returns whether all of its records were dropped. */
  boolean extend(PollClaims poll, PartitionClaims batch) {
    ClaimRequest claims = poll.claims;
    int start = batch.endClaim();
    while (start > batch.firstClaim
        && poll.outcome(start - 1) == RecordOutcome.DUPLICATE
        && claims.offset(start - 1) > batch.lastUnclaimedOffset()) {
      start--;
    }
    long delivered =
        Math.max(
            batch.lastUnclaimedOffset(), start > batch.firstClaim ? claims.offset(start - 1) : -1);
    if (delivered >= 0) {
      restart(delivered + 1);
    } else {
      chunks.headMap(chunkNumber(batch.firstOffset)).values().removeIf(chunk -> !chunk.unwritten);
    }
    for (int i = start; i < batch.endClaim(); i++) {
      long offset = claims.offset(i);
      long number = chunkNumber(offset);
      if (number < MAX_CHUNKS
          && (chunks.containsKey(number) || chunks.size() < MAX_CHUNKS_IN_MEMORY)) {
        chunks.computeIfAbsent(number, HashChunk::new).set(offset, hash(claims, i));
        endOffset = Math.max(endOffset, offset + 1);
      }
    }
    return delivered < 0;
  }

  void onCommit(long offset) {
    if (offset >= endOffset) {
      restart(endOffset);
    }
  }

  boolean hasUnwrittenChunks() {
    return !chunks.isEmpty() && chunks.values().stream().anyMatch(chunk -> chunk.unwritten);
  }

  boolean hasMoreToDelete() {
    return storedChunkCount > chunksFor(endOffset - startOffset);
  }

  /** Queues the changed chunks, and the deletes of some that lie beyond the range. */
  void queueChunkWrites(List<CheckpointUpdate> writes) {
    for (HashChunk chunk : chunks.values()) {
      if (chunk.unwritten) {
        writes.add(chunk.newWrite());
      }
    }
    int needed = chunksFor(endOffset - startOffset);
    // If a delete fails, its chunk is left to expire.
    for (int deletes = 0; storedChunkCount > needed && deletes < MAX_DELETES_PER_CALL; deletes++) {
      writes.add(new HashChunk(--storedChunkCount).newWrite());
    }

    storedChunkCount = Math.max(storedChunkCount, needed);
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

  private static int chunksFor(long offsets) {
    return (int) ((offsets + OFFSETS_PER_CHUNK - 1) / OFFSETS_PER_CHUNK);
  }

  /** Never 0, which stands for an offset without a record. */
  private static long hash(ClaimRequest claims, int claim) {
    return (claims.high(claim) + 2 * claims.offset(claim)) | 1;
  }

  /** A stored format: see docs/stored-format.md. */
  private final class HashChunk extends CompareAndSetValue {
    private final long firstOffset;
    private byte[] hashes = {};
    private boolean unwritten;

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
        unwritten = true;
      }
    }

    private int at(long offset) {
      return (int) (offset - firstOffset) * Long.BYTES;
    }

    /** A chunk that has no new hashes to write is one to delete. */
    @Override
    CheckpointUpdate newWrite() {
      return unwritten ? newWrite(hashes, RetentionPolicy.LONG_TERM_MS) : newDelete();
    }

    @Override
    void onStoredValue(byte[] value) {
      hashes = unwritten ? hashes : value;
    }

    @Override
    void onAbsent() {}

    @Override
    void onWritten() {
      unwritten = false;
    }
  }
}
