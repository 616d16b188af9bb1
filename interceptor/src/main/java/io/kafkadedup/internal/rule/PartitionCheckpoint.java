package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one group's progress through one partition. It is stored beside the ids, so that
 * the partition's next owner finds it. An empty checkpoint knows of nothing that is done.
 *
 * <p>An instance belongs to one {@link PartitionState}, which alone changes it and its parts.
 * {@link CheckpointCodec} has its bytes.
 */
final class PartitionCheckpoint {
  /**
   * Transaction markers leave a few offsets between records. A longer gap is not taken for those.
   */
  static final int MAX_MARKER_GAP = 16;

  final KeyResetSummary resets = new KeyResetSummary();
  final IdLifetime idLifetime = new IdLifetime();

  /**
   * The group's highest commits, by whichever epoch. They show what is a replay, and what {@code
   * drop_committed} may drop. They do not make a first copy done.
   */
  final OffsetsByReadEpoch committed = new OffsetsByReadEpoch();

  /** The same for {@code drop_processed}: how far the application had got when it polled again. */
  final OffsetsByReadEpoch processed = new OffsetsByReadEpoch();

  private final EpochHistory epochs = new EpochHistory();
  private @Nullable Version1Progress version1;

  /** The highest epoch that any consumer has opened, or 0. */
  private long latestEpoch;

  private ReadPosition position = new ReadPosition(0, ReadPosition.NONE, false);
  private TrailingRange trailing = TrailingRange.EMPTY;

  /** The first epoch that this checkpoint has recorded, or 0. It changes if the store loses one. */
  private long originEpoch;

  /** No epoch is known to have read this offset or a higher one. */
  private long maxReadOffset;

  /** The longest gap of at most {@link #MAX_MARKER_GAP} offsets that the partition has shown. */
  private long markerGap;

  /** Whether the group commits in a way that an interceptor sees, and not in transactions. */
  private boolean seesCommits;

  /** A checkpoint that release 0.1.0 or 0.2.0 wrote. The caller adds its commits and resets. */
  static PartitionCheckpoint ofVersion1(
      long latestEpoch, Version1Progress progress, ReadPosition position, TrailingRange trailing) {
    PartitionCheckpoint checkpoint = new PartitionCheckpoint();
    checkpoint.latestEpoch = latestEpoch;
    checkpoint.version1 = progress;
    checkpoint.position = position;
    checkpoint.trailing = trailing;
    checkpoint.maxReadOffset = position.endOffset();
    return checkpoint;
  }

  // What is done.

  boolean isDone(RecordLocation first) {
    EpochProgress progress = epochs.find(first.epoch());
    return progress != null
        ? first.offset() < progress.doneOffset(seesCommits)
        : version1 != null && version1.isDone(first, seesCommits);
  }

  /** Whether an epoch has handled all that it delivered below an offset. */
  boolean isDoneBelow(long epoch, long offset) {
    EpochProgress progress = epochs.find(epoch);
    return progress != null
        ? offset <= Math.max(progress.firstOffset, progress.doneOffset(seesCommits))
        : version1 != null && offset <= version1.doneOffset(epoch, seesCommits);
  }

  boolean mayHaveArchived(long epoch) {
    return epoch >= originEpoch && !listsEpoch(epoch);
  }

  /**
   * Records that an epoch has handled its records below an offset, and returns whether that is
   * news.
   *
   * @param commitOffset as Kafka reported it, or 0 if the evidence is not a commit
   */
  boolean markDone(long epoch, long commitOffset, long doneOffset) {
    EpochProgress progress = epochs.find(epoch);
    boolean isNews =
        progress != null
            && (doneOffset > progress.doneOffset || commitOffset > progress.commitOffset)
            && epochs.isOwnCommit(epoch, Math.max(commitOffset, doneOffset));
    if (progress != null && isNews) {
      epochs.put(progress.withDone(commitOffset, doneOffset));
    }
    return isNews;
  }

  void markSeesCommits() {
    seesCommits = true;
  }

  boolean seesCommits() {
    return seesCommits;
  }

  /** Where the group would start now, as far as the latest epoch's commits show. */
  long commitOffset() {
    EpochProgress latest = epochs.find(latestEpoch);
    return latest == null || !seesCommits
        ? committed.latestOr(position.endOffset())
        : Math.max(latest.firstOffset, latest.commitOffset);
  }

  // The epochs.

  /**
   * Makes an epoch the latest.
   *
   * @param assumedOffset below which the epoch before is done if the group shows no commits
   */
  void open(long epoch, long firstOffset, long assumedOffset, long version1TrustedUntilMs) {
    EpochProgress previous = epochs.find(latestEpoch);
    if (previous != null) {
      epochs.put(previous.withAssumed(seesCommits ? 0 : assumedOffset));
    }
    if (originEpoch == 0) {
      originEpoch = epoch;

      if (version1 != null) {
        version1.onUpgrade(assumedOffset, version1TrustedUntilMs);
      }
    }
    epochs.put(new EpochProgress(epoch, firstOffset));
    latestEpoch = epoch;
    position = new ReadPosition(firstOffset, ReadPosition.NONE, false);
  }

  long latestEpoch() {
    return latestEpoch;
  }

  long originEpoch() {
    return originEpoch;
  }

  boolean listsEpoch(long epoch) {
    return epochs.find(epoch) != null;
  }

  @Nullable EpochProgress firstEpochAfter(long epoch) {
    return epochs.firstAfter(epoch);
  }

  List<EpochProgress> epochsToArchive() {
    return epochs.overflow();
  }

  void onEpochsArchived() {
    epochs.removeOverflow();
  }

  void removeExpiredVersion1(long now) {
    version1 = version1 == null || version1.hasExpired(now) ? null : version1;
  }

  void removeVersion1() {
    version1 = null;
  }

  // What has been read.

  ReadPosition position() {
    return position;
  }

  void advanceTo(long offset) {
    position.advanceTo(offset);
    maxReadOffset = Math.max(maxReadOffset, offset);
  }

  long maxReadOffset() {
    return maxReadOffset;
  }

  /** So many offsets were missing between two records that one consumer read in turn. */
  void addGap(long offsets) {
    markerGap = offsets > MAX_MARKER_GAP ? markerGap : Math.max(markerGap, offsets);
  }

  long markerGap() {
    return markerGap;
  }

  TrailingRange trailing() {
    return trailing;
  }

  void setTrailing(TrailingRange range) {
    trailing = range;
  }

  // Other versions of the same checkpoint.

  /**
   * Combines two versions. The result is one of them, and neither may be used otherwise afterwards.
   *
   * @param preferred wins where both have got equally far
   * @param unaware whether two writers made them without knowing of each other
   */
  static PartitionCheckpoint merge(
      PartitionCheckpoint preferred, PartitionCheckpoint other, boolean unaware) {
    boolean isOtherAhead =
        other.latestEpoch == preferred.latestEpoch
            ? other.position.endOffset() > preferred.position.endOffset()
            : other.latestEpoch > preferred.latestEpoch;
    return isOtherAhead
        ? other.add(preferred, unaware || other.latestEpoch > preferred.latestEpoch)
        : preferred.add(other, unaware);
  }

  private PartitionCheckpoint add(PartitionCheckpoint older, boolean unaware) {
    if (originEpoch == 0 && older.originEpoch != 0) {
      // An earlier release has written since we did. Its commits would count for our epochs too.
      version1 = older.version1;
    } else if (originEpoch == 0 && version1 != null && older.version1 != null) {
      version1.merge(older.version1, unaware);
    }
    if (older.originEpoch != 0 && (originEpoch == 0 || older.originEpoch < originEpoch)) {
      originEpoch = older.originEpoch;
    }
    epochs.merge(older.epochs, older.latestEpoch);
    committed.merge(older.committed);
    processed.merge(older.processed);
    resets.merge(older.resets);
    idLifetime.merge(older.idLifetime);
    maxReadOffset = Math.max(maxReadOffset, older.maxReadOffset);
    addGap(older.markerGap);
    seesCommits |= older.seesCommits;
    return this;
  }

  /** The fields of version 2: see docs/stored-format.md. */
  void write(ByteBuffer out) {
    putVarint(out, (seesCommits ? 1 : 0) | (version1 == null ? 0 : 2));
    putVarint(out, latestEpoch - originEpoch);

    putVarint(out, maxReadOffset);
    putVarint(out, markerGap);
    position.write(out);
    epochs.write(out);
    committed.write(out);
    processed.write(out);
    resets.write(out);
    idLifetime.write(out);
    trailing.write(out);
    if (version1 != null) {
      version1.write(out);
    }
  }

  static PartitionCheckpoint read(long latestEpoch, ByteBuffer in) {
    PartitionCheckpoint checkpoint = new PartitionCheckpoint();
    long flags = getVarint(in);
    checkpoint.latestEpoch = latestEpoch;
    checkpoint.seesCommits = (flags & 1) != 0;
    checkpoint.originEpoch = latestEpoch - getVarint(in);

    checkpoint.maxReadOffset = getVarint(in);
    checkpoint.markerGap = getVarint(in);
    checkpoint.position = ReadPosition.read(in);
    checkpoint.epochs.read(in);
    checkpoint.committed.read(in);
    checkpoint.processed.read(in);
    checkpoint.resets.merge(KeyResetSummary.read(in));
    checkpoint.idLifetime.read(in);
    checkpoint.trailing = TrailingRange.read(in);
    checkpoint.version1 = (flags & 2) == 0 ? null : Version1Progress.read(in);
    return checkpoint;
  }
}
