package io.kafkadedup.internal.rule;

/**
 * Operations on encoded checkpoints, for the journal. Redis has one current value of a checkpoint.
 * The journal has every version that any process wrote, perhaps late or with some missing, and must
 * combine them. Not thread-safe.
 */
public final class CheckpointMerger {
  private final CheckpointCodec codec = new CheckpointCodec(true);

  /**
   * Combines two versions of a checkpoint, given in the order in which they were written.
   *
   * @param unaware whether the second is another writer's, which had not read the first
   */
  public byte[] merge(byte[] first, byte[] second, boolean unaware) {
    PartitionCheckpoint a = codec.decode(first);
    PartitionCheckpoint b = codec.decode(second);
    long unknownBeforeEpoch = Math.max(unknownBeforeEpoch(a, b), unknownBeforeEpoch(b, a));
    PartitionCheckpoint merged = PartitionCheckpoint.merge(b, a, unaware);
    merged.resets.markUnknownBefore(unknownBeforeEpoch);
    return codec.encode(merged);
  }

  /**
   * An owner may have begun without its predecessor's checkpoint, because a restore had stalled or
   * the writes were late. Returns the epoch before which tombstones must then count as unknown, so
   * that keyed copies are delivered and no row stays deleted, or 0.
   */
  private static long unknownBeforeEpoch(PartitionCheckpoint owner, PartitionCheckpoint earlier) {
    long earlierEnd = earlier.position().endOffset();
    // Its tombstones' entries have only its own ttl and epoch. The predecessor's ids may outlive
    // them, and with a clock that was ahead its older tombstones take their place.
    boolean losesResets =
        !owner.listsEpoch(earlier.latestEpoch())
            && owner.resets.endOffset() > Math.max(earlierEnd, earlier.resets.endOffset())
            && (earlier.latestEpoch() > owner.latestEpoch()
                || earlier.idLifetime.outlasts(owner.idLifetime));
    if (losesResets) {
      return Math.max(owner.latestEpoch(), earlier.latestEpoch()) + 1;
    }
    // It could not see that the predecessor's records end before its own begin, in a partition with
    // tombstones. One may have been among those that a kill kept from being written.
    EpochProgress next = owner.firstEpochAfter(earlier.latestEpoch());
    if (next == null) {
      return 0;
    }
    long tombstonesUntilMs = earlier.resets.hasTombstonesUntilMs();
    boolean followsGap =
        (owner.originEpoch() == next.epoch
                || owner.resets.hasTombstonesUntilMs() < tombstonesUntilMs)
            && tombstonesUntilMs > earlier.idLifetime.writtenAtMs()
            && !earlier.position().isClosed()
            && next.firstOffset > earlierEnd + 1;
    return followsGap ? next.epoch : 0;
  }

  public long latestEpochOf(byte[] value) {
    return codec.decode(value).latestEpoch();
  }

  /** How many chunks of trailing duplicates belong to a checkpoint. */
  public int chunkCountOf(byte[] value) {
    return codec.decode(value).trailing().chunkCount;
  }

  /** Whether a checkpoint has the commit and the tombstones that precede a batch at this offset. */
  public boolean knowsCommit(byte[] value, long offset) {
    PartitionCheckpoint checkpoint = codec.decode(value);
    return hasSeen(value, offset) && checkpoint.commitOffset() + checkpoint.markerGap() >= offset;
  }

  /** Whether a checkpoint covers the records up to this offset, their tombstones included. */
  public boolean hasSeen(byte[] value, long offset) {
    PartitionCheckpoint checkpoint = codec.decode(value);
    return checkpoint.position().unstoredTombstoneOffset() >= offset
        && checkpoint.position().endOffset() + checkpoint.markerGap() >= offset;
  }

  /**
   * The checkpoint to use if some journal records of its partition may be missing. They may have
   * held tombstones, so no record with a key is dropped for a first copy of the epochs so far.
   */
  public byte[] withRecordsMissing(byte[] value) {
    PartitionCheckpoint checkpoint = codec.decode(value);
    checkpoint.resets.markUnknownBefore(checkpoint.latestEpoch() + 1);
    return codec.encode(checkpoint);
  }

  /** Whether a name is that of a chunk of trailing duplicates, and not of a checkpoint. */
  public static boolean isChunk(String name) {
    return name.startsWith(TrailingDuplicates.CHUNK_NAME_PREFIX);
  }
}
