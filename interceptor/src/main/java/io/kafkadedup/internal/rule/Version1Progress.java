package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * What releases 0.1.0 and 0.2.0 knew to be done in a partition. A checkpoint carries it until their
 * ids have expired.
 *
 * <p>There, a commit counted for all earlier epochs too, except in the <em>in-doubt ranges</em>:
 * the offsets that had been read but not committed when an epoch began.
 */
final class Version1Progress {
  private static final int MAX_RANGES = 64;

  private static final class InDoubtRange {
    /** The range applies to the first copies of earlier epochs. */
    final long epoch;

    final long from;

    /** Exclusive. */
    final long to;

    InDoubtRange(long epoch, long from, long to) {
      this.epoch = epoch;
      this.from = from;
      this.to = to;
    }
  }

  private final long latestEpoch;
  private final long readEndOffset;
  private final OffsetsByReadEpoch done = new OffsetsByReadEpoch();

  /** Sorted by epoch. */
  private final List<InDoubtRange> ranges = new ArrayList<>();

  /**
   * Where the first later epoch began. It counts as a commit for as long as the group shows none.
   */
  private long assumedOffset;

  /** 0 until a later epoch has begun. */
  private long trustedUntilMs;

  Version1Progress(long latestEpoch, long readEndOffset) {
    this.latestEpoch = latestEpoch;
    this.readEndOffset = readEndOffset;
  }

  void addDone(OffsetsByReadEpoch offsets) {
    done.merge(offsets);
  }

  void addInDoubtRange(long epoch, long from, long to) {
    if (from >= to
        || ranges.stream().anyMatch(r -> r.epoch == epoch && r.from <= from && to <= r.to)) {
      return;
    }
    ranges.add(new InDoubtRange(epoch, from, to));
    ranges.sort(Comparator.comparingLong(range -> range.epoch));
    if (ranges.size() > MAX_RANGES) {
      // Join the two oldest. A wider range lets more copies through, but loses no record.
      InDoubtRange oldest = ranges.remove(0);
      InDoubtRange next = ranges.get(0);
      ranges.set(
          0,
          new InDoubtRange(
              next.epoch, Math.min(oldest.from, next.from), Math.max(oldest.to, next.to)));
    }
  }

  void onUpgrade(long assumedOffset, long trustedUntilMs) {
    this.assumedOffset = assumedOffset;
    this.trustedUntilMs = trustedUntilMs;
  }

  boolean hasExpired(long now) {
    return trustedUntilMs != 0 && now >= trustedUntilMs;
  }

  long doneOffset(long epoch, boolean seesCommits) {
    return epoch > latestEpoch
        ? 0
        : Math.max(done.offsetFor(epoch), seesCommits ? 0 : assumedOffset);
  }

  boolean isDone(RecordLocation first, boolean seesCommits) {
    for (InDoubtRange range : ranges) {
      if (first.epoch() < range.epoch
          && range.from <= first.offset()
          && first.offset() < range.to) {
        return false;
      }
    }
    return first.offset() < doneOffset(first.epoch(), seesCommits);
  }

  /**
   * Adds another version from the journal, whose latest epoch is no higher.
   *
   * @param unaware whether this version's writer had not read the other
   */
  void merge(Version1Progress older, boolean unaware) {
    done.merge(older.done);
    for (InDoubtRange range : older.ranges) {
      // An epoch removed its own range once it had read all of it again.
      if (range.epoch != latestEpoch || unaware) {
        addInDoubtRange(range.epoch, range.from, range.to);
      }
    }
    if (unaware) {
      // This writer did not put the other's uncommitted offsets in doubt, and its commits would
      // count for them. If the epochs are too close to tell the two owners apart, doubt everything.
      boolean distinct = latestEpoch > older.latestEpoch + 1;
      addInDoubtRange(
          distinct ? older.latestEpoch + 1 : Long.MAX_VALUE,
          distinct ? older.done.latestOr(older.readEndOffset) : 0,
          distinct ? older.readEndOffset : Long.MAX_VALUE);
    }
  }

  void write(ByteBuffer out) {
    putVarint(out, latestEpoch);
    putVarint(out, readEndOffset);
    putVarint(out, assumedOffset);
    putVarint(out, trustedUntilMs);
    done.write(out);
    putVarint(out, ranges.size());
    ranges.forEach(
        range -> putVarint(putVarint(putVarint(out, range.epoch), range.from), range.to));
  }

  static Version1Progress read(ByteBuffer in) {
    Version1Progress progress = new Version1Progress(getVarint(in), getVarint(in));
    progress.onUpgrade(getVarint(in), getVarint(in));
    progress.done.read(in);
    for (long count = getVarint(in); count > 0; count--) {
      progress.addInDoubtRange(getVarint(in), getVarint(in), getVarint(in));
    }
    return progress;
  }
}
