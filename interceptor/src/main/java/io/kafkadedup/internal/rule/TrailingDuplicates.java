package io.kafkadedup.internal.rule;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The dropped records after a partition's last delivered one. Most applications commit only what
 * they were given, so these are read again after each restart, perhaps when their ids have expired.
 * The mark has their range. Offsets can be used twice, so pages hold a hash of each record.
 */
final class TrailingDuplicates {
  static final long TTL_MILLIS = Duration.ofDays(30).toMillis();
  static final String PAGE_NAME = "tail:";

  private static final int PER_PAGE = 256;
  private static final int MOST_PAGES = 4096;

  private final NavigableMap<Long, HashChunk> pages = new TreeMap<>();
  private final StoredValue mark;

  /** The tail counts only once this offset is committed, and with it every first copy before. */
  long from;

  long to;

  /** Whether the reading is still in the tail that it found. */
  private boolean replaying;

  TrailingDuplicates(StoredValue mark) {
    this.mark = mark;
  }

  boolean isEmpty() {
    return to <= from;
  }

  void begin(PartitionCheckpoint found, long first, long committed) {
    restart(Math.max(first - PER_PAGE, Math.min(first, committed)));
    if (found.tailFrom <= Math.min(first, committed) && first < found.tailTo) {
      from = found.tailFrom;
      to = found.tailTo;
      replaying = true;
    }
  }

  /** Adds the reads that {@link #recognise} needs. */
  void readPages(PartitionClaims run, List<CheckpointUpdate> reads) {
    long end = Math.min(run.next, to);
    for (long n = number(run.first); replaying && run.first < end && n <= number(end - 1); n++) {
      if (!pages.containsKey(n)) {
        reads.add(pages.computeIfAbsent(n, HashChunk::new).read(CheckpointUpdate.NO_OFFSET));
      }
    }
  }

  /** The records that were dropped before claim nothing, and only look for their first copies. */
  void recognise(ClaimList claims, PartitionClaims run) {
    for (int i = run.firstClaim; replaying && i < run.endClaim; i++) {
      long offset = claims.offset(i);
      HashChunk page = offset < Math.min(to, run.firstUnclaimed) ? pages.get(number(offset)) : null;
      replaying = page != null && page.get(offset) == hash(claims, i);
      if (replaying) {
        claims.onlyLook(i);
      }
    }
  }

  /** Takes in a run's outcomes, and returns whether all of its records were dropped. */
  boolean extend(ClaimBatch batch, PartitionClaims run) {
    ClaimList claims = batch.claims;
    int start = run.endClaim;
    while (start > run.firstClaim
        && batch.outcome(start - 1) == RecordOutcome.DUPLICATE
        && claims.offset(start - 1) > run.lastUnclaimed) {
      start--;
    }
    long delivered =
        Math.max(run.lastUnclaimed, start > run.firstClaim ? claims.offset(start - 1) : -1);
    if (delivered >= 0) {
      restart(delivered + 1);
    }
    pages.headMap(number(run.first)).values().removeIf(page -> !page.changed);
    for (int i = start; i < run.endClaim && number(claims.offset(i)) < MOST_PAGES; i++) {
      long offset = claims.offset(i);
      pages.computeIfAbsent(number(offset), HashChunk::new).set(offset, hash(claims, i));
      to = Math.max(to, offset + 1);
    }
    return delivered < 0 && hasChanged();
  }

  void commit(long offset) {
    if (offset >= to) {
      restart(Math.max(from, to));
    }
  }

  boolean hasChanged() {
    return !pages.isEmpty() && pages.values().stream().anyMatch(page -> page.changed);
  }

  void writePages(List<CheckpointUpdate> writes) {
    pages.values().stream().filter(page -> page.changed).forEach(page -> writes.add(page.write()));
  }

  private void restart(long offset) {
    from = offset;
    to = offset;
    replaying = false;
    pages.clear();
  }

  private long number(long offset) {
    return (offset - from) / PER_PAGE;
  }

  /** Never 0, which stands for an offset without a record. */
  private static long hash(ClaimList claims, int claim) {
    return (claims.high(claim) + 2 * claims.offset(claim)) | 1;
  }

  /** A stored format: see docs/stored-format.md. */
  private final class HashChunk extends StoredValue {
    private final long firstOffset;
    private byte[] hashes = {};
    boolean changed;

    HashChunk(long number) {
      super(PAGE_NAME + number + ":" + mark.name, mark.topic, mark.partition);
      firstOffset = from + number * PER_PAGE;
    }

    long get(long offset) {
      int at = at(offset);
      return at + Long.BYTES > hashes.length ? 0 : ByteBuffer.wrap(hashes).getLong(at);
    }

    void set(long offset, long hash) {
      if (get(offset) != hash) {
        // Always a copy, because a store may keep the array that it was given.
        hashes = Arrays.copyOf(hashes, Math.max(hashes.length, at(offset) + Long.BYTES));
        ByteBuffer.wrap(hashes).putLong(at(offset), hash);
        changed = true;
      }
    }

    private int at(long offset) {
      return (int) (offset - firstOffset) * Long.BYTES;
    }

    @Override
    CheckpointUpdate write() {
      return write(hashes, TTL_MILLIS);
    }

    @Override
    void found(byte[] value, boolean byRead) {
      if (byRead) {
        hashes = value;
      }
    }

    @Override
    void written() {
      changed = false;
    }
  }
}
