package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.rule.Version1Bytes.at;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartitionCheckpointTest {
  private final CheckpointCodec codec = new CheckpointCodec(true);
  private final CheckpointMerger merger = new CheckpointMerger();

  /** Epoch 10 began at offset 0, has read up to 8, and has committed 2. */
  private final PartitionCheckpoint old = new PartitionCheckpoint();

  @BeforeEach
  void openAnEpoch() {
    old.markSeesCommits();
    old.open(10, 0, 0, 0);
    old.advanceTo(8);
    old.markDone(10, 2, 2);
  }

  @ParameterizedTest
  @CsvSource({
    // Where the next epoch began, what it committed, the old one's late commit, and if that counts.
    "5, 0, 5, true",
    "5, 7, 5, true",
    "5, 4, 4, true",
    "5, 5, 4, true",
    "5, 5, 5, false",
    "5, 0, 6, false"
  })
  void countsALateCommitUnlessTheNextEpochMayExplainIt(
      long nextStart, long nextCommit, long late, boolean counts) {
    PartitionCheckpoint next = copy(old);
    next.open(20, nextStart, 0, 0);
    next.markDone(20, nextCommit, nextCommit);
    old.markDone(10, late, late);

    assertThat(merge(next, old).isDone(at(10, 3))).isEqualTo(counts);
    assertThat(merge(old, next).isDone(at(10, 3))).isEqualTo(counts);
    assertThat(next.markDone(10, late, late)).isEqualTo(counts);
  }

  @Test
  void resumesNoTrailingDuplicatesThatTheGroupHasCommittedPast() {
    TrailingRange range = TrailingDuplicates.rangeOf(1, 3);

    assertThat(TrailingDuplicates.rangeToResume(range, 2, true).endOffset).isEqualTo(3);
    assertThat(TrailingDuplicates.rangeToResume(range, 3, true).endOffset).isZero();
  }

  @Test
  void encodesTheSameBytesWhateverItHasEncodedBefore() {
    byte[] first = codec.encode(new PartitionCheckpoint());
    old.setTrailing(new TrailingRange(-1, -1, 1));
    codec.encode(old);

    assertThat(codec.encode(new PartitionCheckpoint())).isEqualTo(first);
  }

  @Test
  void saysWhetherACommitIsNews() {
    assertThat(old.markDone(10, 2, 2)).isFalse();
    assertThat(old.markDone(10, 3, 2)).isTrue();
    assertThat(old.markDone(10, 0, 3)).isTrue();
    assertThat(old.markDone(9, 4, 4)).isFalse();
  }

  @Test
  void takesThePositionOfTheVersionThatHasGotFurtherOrElseOfTheLaterWrite() {
    PartitionCheckpoint closed = copy(old);
    closed.position().close();
    PartitionCheckpoint further = copy(old);
    further.advanceTo(9);

    assertThat(merge(old, closed).position().isClosed()).isTrue();
    assertThat(merge(closed, old).position().isClosed()).isFalse();
    assertThat(merge(further, closed).position().endOffset()).isEqualTo(9);
  }

  @Test
  void keepsAllThatAnOlderVersionKnows() {
    old.committed.advance(10, 2);
    old.processed.advance(10, 3);
    old.resets.addReset(10, 6);
    old.resets.markUnknownBefore(9);
    old.resets.expectTombstonesUntil(777);
    old.idLifetime.extend(1000, 50);
    old.addGap(3);
    old.addGap(17);
    PartitionCheckpoint unaware = new PartitionCheckpoint();
    unaware.open(20, 4, 4, 0);
    unaware.advanceTo(7);

    PartitionCheckpoint merged = merge(unaware, old);

    assertThat(merged.latestEpoch()).isEqualTo(20);
    assertThat(merged.originEpoch()).isEqualTo(10);

    assertThat(merged.isDone(at(10, 1))).isTrue();
    assertThat(merged.seesCommits()).isTrue();
    assertThat(merged.committed.offsetFor(10)).isEqualTo(2);
    assertThat(merged.processed.offsetFor(10)).isEqualTo(3);
    assertThat(merged.maxReadOffset()).isEqualTo(8);
    assertThat(merged.markerGap()).isEqualTo(3);
    assertThat(merged.resets.mayHaveAnyAfter(at(10, 6))).isTrue();
    assertThat(merged.resets.mayHaveAnyAfter(at(10, 7))).isFalse();
    assertThat(merged.resets.mayHaveAnyAfter(at(9, 7))).isTrue();
    assertThat(merged.resets.unknownBeforeEpoch()).isEqualTo(9);
    assertThat(merged.resets.hasTombstonesUntilMs()).isEqualTo(777);
    assertThat(merged.idLifetime.remainingMs()).isEqualTo(50);
    assertThat(merged.idLifetime.expiresAtMs()).isEqualTo(1050);
  }

  @Test
  void hasTheSameBytesWhateverWasEncodedBefore() {
    old.position().close();
    old.position().setUnstoredTombstoneOffset(5);
    assertThat(copy(old).position().isClosed()).isTrue();
    assertThat(copy(old).position().unstoredTombstoneOffset()).isEqualTo(5);
    old.position().setUnstoredTombstoneOffset(ReadPosition.NONE);
    assertThat(copy(old).position().unstoredTombstoneOffset()).isEqualTo(ReadPosition.NONE);

    assertThat(codec.encode(new PartitionCheckpoint()))
        .isEqualTo(new CheckpointCodec(true).encode(new PartitionCheckpoint()));
  }

  @Test
  void keepsTheEarlierOrigin() {
    PartitionCheckpoint later = new PartitionCheckpoint();
    later.open(15, 0, 0, 0);
    old.open(20, 0, 0, 0);

    assertThat(merge(old, later).originEpoch()).isEqualTo(10);
    assertThat(merge(old, new PartitionCheckpoint()).originEpoch()).isEqualTo(10);
  }

  @Test
  void looksInTheArchiveOnlyForItsOwnEpochsThatItNoLongerLists() {
    PartitionCheckpoint checkpoint = new PartitionCheckpoint();
    checkpoint.open(10, 5, 0, 0);
    checkpoint.open(20, 0, 0, 0);

    assertThat(LongStream.of(9, 10, 11).filter(checkpoint::mayHaveArchived)).containsExactly(11L);
  }

  @Test
  void doesNotBringBackAnEpochThatHasBeenArchived() {
    PartitionCheckpoint next = copy(old);
    LongStream.rangeClosed(11, 14).forEach(epoch -> next.open(epoch, 2, 0, 0));
    PartitionCheckpoint behind = copy(next);
    assertThat(next.epochsToArchive())
        .singleElement()
        .satisfies(progress -> assertThat(progress.epoch).isEqualTo(10));
    next.onEpochsArchived();
    behind.markDone(11, 1, 1);

    assertThat(merge(old, next).mayHaveArchived(10)).isTrue();
    assertThat(merge(behind, next).isDone(at(11, 0))).isTrue();
  }

  @Test
  void staysSmallWhenManyOwnersDidNotKnowOfEachOther() {
    PartitionCheckpoint merged = old;
    merged.open(100, 0, 0, 0);
    for (int epoch = 11; epoch < 40; epoch++) {
      PartitionCheckpoint unaware = new PartitionCheckpoint();
      unaware.open(epoch, 0, 0, 0);
      merged = merge(merged, unaware);
    }

    assertThat(merged.epochsToArchive()).hasSize(EpochHistory.MAX_EPOCHS);
    assertThat(merged.mayHaveArchived(39)).isFalse();
  }

  @Test
  void tellsTheJournalHowFarItsOwnerHasWritten() {
    old.addGap(1);
    byte[] bytes = codec.encode(old);
    old.position().setUnstoredTombstoneOffset(1);
    byte[] withTombstone = codec.encode(old);

    assertThat(LongStream.range(0, 20).filter(offset -> merger.hasSeen(bytes, offset)).max())
        .hasValue(9);
    assertThat(LongStream.range(0, 20).filter(offset -> merger.knowsCommit(bytes, offset)).max())
        .hasValue(3);
    assertThat(
            LongStream.range(0, 20)
                .filter(offset -> merger.knowsCommit(withTombstone, offset))
                .max())
        .hasValue(1);
    assertThat(merger.latestEpochOf(bytes)).isEqualTo(10);
    assertThat(codec.decode(merger.withRecordsMissing(bytes)).resets.unknownBeforeEpoch())
        .isEqualTo(11);
  }

  @Test
  void takesTheReadOffsetForTheCommitOfAGroupThatShowsNone() {
    PartitionCheckpoint checkpoint = new PartitionCheckpoint();
    checkpoint.open(10, 3, 0, 0);
    checkpoint.advanceTo(8);

    assertThat(checkpoint.commitOffset()).isEqualTo(8);
    assertThat(codec.decode(new Version1Bytes(10, 8).committed(10, 5).build()).commitOffset())
        .isEqualTo(5);
  }

  private PartitionCheckpoint copy(PartitionCheckpoint checkpoint) {
    return codec.decode(codec.encode(checkpoint));
  }

  private PartitionCheckpoint merge(PartitionCheckpoint first, PartitionCheckpoint second) {
    return codec.decode(merger.merge(codec.encode(first), codec.encode(second), false));
  }
}
