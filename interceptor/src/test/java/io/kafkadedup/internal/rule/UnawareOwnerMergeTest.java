package io.kafkadedup.internal.rule;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * When the checkpoints of an owner and of a predecessor that it never read make tombstones unknown.
 */
class UnawareOwnerMergeTest {
  private final CheckpointCodec codec = new CheckpointCodec(true);
  private final PartitionCheckpoint earlier = new PartitionCheckpoint();
  private final PartitionCheckpoint owner = new PartitionCheckpoint();

  /**
   * The predecessor has epoch 10, has read up to 8, and stored ids at time 1000 with a ttl of 50.
   */
  @ParameterizedTest
  @CsvSource({
    // The owner's epoch, time, ttl and tombstone, the predecessor's tombstone, and the result.
    "20, 1000, 50, 8, 0, 0",
    "10, 999, 50, 8, 0, 0",
    "9, 1000, 50, 8, 0, 11",
    "20, 1001, 49, 8, 0, 21",
    "20, 999, 50, 8, 0, 21",
    "20, 999, 50, 7, 0, 0",
    "20, 999, 50, 8, 8, 0"
  })
  void ifTheOwnersNewTombstonesMayNotOutliveThePredecessorsIds(
      long epoch, long now, long ttl, long tombstone, long earlierTombstone, long unknownBefore) {
    earlier.open(10, 0, 0, 0);
    earlier.advanceTo(8);
    earlier.idLifetime.extend(1000, 50);
    earlier.resets.addReset(10, earlierTombstone);
    owner.open(epoch, 7, 0, 0);
    owner.advanceTo(9);
    owner.idLifetime.extend(now, ttl);
    owner.resets.addReset(epoch, tombstone);

    assertUnknownBefore(unknownBefore);
  }

  /** The predecessor has epoch 10, has read up to 8, and wrote at time 1000. */
  @ParameterizedTest
  @CsvSource({
    // Until when it expects tombstones, whether it closed, the owner's first offset, an epoch that
    // the owner knew before its own, until when the owner expects tombstones, and the result.
    "1001, false, 10, 0, 1001, 20",
    "1001, false, 9, 0, 1001, 0",
    "1000, false, 10, 0, 1001, 0",
    "1001, true, 10, 0, 1001, 0",
    "1001, false, 10, 10, 1001, 0",
    "1001, false, 10, 10, 1000, 20"
  })
  void ifTheOwnerCouldNotSeeAGapAfterAKilledPredecessor(
      long until, boolean closed, long start, long known, long ownersUntil, long unknownBefore) {
    earlier.open(10, 0, 0, 0);
    earlier.advanceTo(8);
    earlier.idLifetime.extend(1000, 50);
    earlier.resets.expectTombstonesUntil(until);
    if (closed) {
      earlier.position().close();
    }
    if (known != 0) {
      owner.open(known, 0, 0, 0);
    }
    owner.open(20, start, 0, 0);
    owner.resets.expectTombstonesUntil(ownersUntil);

    assertUnknownBefore(unknownBefore);
  }

  private void assertUnknownBefore(long epoch) {
    CheckpointMerger merger = new CheckpointMerger();
    byte[] a = codec.encode(earlier);
    byte[] b = codec.encode(owner);

    assertThat(codec.decode(merger.merge(a, b, true)).resets.unknownBeforeEpoch()).isEqualTo(epoch);
    assertThat(codec.decode(merger.merge(b, a, true)).resets.unknownBeforeEpoch()).isEqualTo(epoch);
  }
}
