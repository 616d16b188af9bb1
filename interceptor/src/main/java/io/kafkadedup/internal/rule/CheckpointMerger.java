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
    return codec.encode(
        PartitionCheckpoint.merge(codec.decode(second), codec.decode(first), unaware));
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
