package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.rule.Version1Bytes.at;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checkpoints of the earlier releases: how they are read, and merged from a journal. */
class Version1CheckpointTest {
  private final CheckpointCodec codec = new CheckpointCodec(true);
  private final CheckpointMerger merger = new CheckpointMerger();

  @Test
  void takesWhatWasCommittedOrProcessedOutsideItsRangesForDone() {
    byte[] bytes =
        new Version1Bytes(20, 9)
            .committed(20, 6)
            .processed(20, 7)
            .inDoubt(20, 2, 4)
            .inDoubt(20, 4, 4)
            .build();

    assertThat(done(bytes, 10)).containsExactly(0L, 1L, 4L, 5L, 6L);
    assertThat(done(bytes, 20)).containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 6L);
    assertThat(done(bytes, 21)).isEmpty();
    assertThat(codec.decode(bytes).processed.offsetFor(20)).isEqualTo(7);
  }

  @Test
  void takesTheNextStartForACommitUntilTheGroupShowsOne() {
    PartitionCheckpoint checkpoint = codec.decode(new Version1Bytes(20, 9).build());
    checkpoint.open(30, 3, 3, 1000);
    checkpoint.open(40, 8, 8, 1000);

    assertThat(done(codec.encode(checkpoint), 20)).containsExactly(0L, 1L, 2L);
    assertThat(done(codec.encode(checkpoint), 25)).isEmpty();
    assertThat(checkpoint.isDoneBelow(20, 3)).isTrue();
    assertThat(checkpoint.isDoneBelow(20, 4)).isFalse();

    checkpoint.markSeesCommits();
    assertThat(done(codec.encode(checkpoint), 20)).isEmpty();
  }

  @Test
  void readsTheNumberedFieldsAndSkipsUnknownOnes() {
    PartitionCheckpoint checkpoint =
        codec.decode(
            new Version1Bytes(20, 9)
                .field(0, -2)
                .field(1, 15)
                .field(2, 5000)
                .field(3, 16)
                .field(4, 100)
                .field(5, 357)
                .field(6, 1)
                .field(-1, 1)
                .build());

    assertThat(checkpoint.position().endOffset()).isEqualTo(9);
    assertThat(checkpoint.position().unstoredTombstoneOffset()).isEqualTo(7);
    assertThat(checkpoint.resets.unknownBeforeEpoch()).isEqualTo(15);
    assertThat(checkpoint.resets.hasTombstonesUntilMs()).isEqualTo(5000);
    assertThat(checkpoint.resets.mayHaveAnyAfter(at(20, 50))).isTrue();
    assertThat(checkpoint.resets.mayHaveAnyAfter(at(21, 10))).isFalse();
    assertThat(checkpoint.markerGap()).isEqualTo(16);
    assertThat(checkpoint.trailing().chunkCount).isEqualTo(2);
    assertThat(TrailingDuplicates.rangeOf(1000, 1001).chunkCount).isOne();
    PartitionCheckpoint plain = codec.decode(new Version1Bytes(20, 9).build());
    assertThat(plain.position().unstoredTombstoneOffset()).isEqualTo(ReadPosition.NONE);
    assertThat(plain.resets.hasAny()).isFalse();
    assertThat(codec.decode(new Version1Bytes(20, 9).committed(20, 0).build()).seesCommits())
        .isTrue();
  }

  @Test
  void takesDamagedBytesForAnEmptyCheckpoint() {
    byte[] bytes = new Version1Bytes(20, 9).committed(20, 6).build();
    for (int i = 0; i < bytes.length; i++) {
      byte[] damaged = bytes.clone();
      damaged[i] ^= 1;

      assertThat(codec.decode(damaged).latestEpoch()).isZero();
      assertThat(codec.decode(Arrays.copyOf(bytes, i)).latestEpoch()).isZero();
    }
    assertThat(codec.decode(new byte[4]).latestEpoch()).isZero();
  }

  @Test
  void dropsARangeThatItsEpochHasRemovedAndKeepsTheOthers() {
    byte[] first = new Version1Bytes(20, 9).inDoubt(15, 0, 1).inDoubt(20, 2, 4).build();
    byte[] second = new Version1Bytes(20, 9).committed(20, 5).build();

    assertThat(done(merger.merge(first, second, false), 10)).containsExactly(1L, 2L, 3L, 4L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void doubtsWhatAnOwnerLeftUncommittedIfTheNextDidNotKnowOfIt(boolean landsLate) {
    byte[] old = new Version1Bytes(10, 4).committed(10, 2).build();
    byte[] next = new Version1Bytes(12, 6).committed(12, 6).build();
    byte[] merged = landsLate ? merger.merge(next, old, false) : merger.merge(old, next, true);
    merged = merger.merge(merged, new Version1Bytes(12, 7).committed(12, 7).build(), false);

    assertThat(done(merged, 10)).containsExactly(0L, 1L, 4L, 5L, 6L);
    assertThat(done(merged, 11)).hasSize(7);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 11})
  void doubtsEverythingIfTwoSuchOwnersHaveNeighbouringEpochs(int epoch) {
    byte[] merged =
        merger.merge(
            new Version1Bytes(10, 4).committed(10, 2).build(),
            new Version1Bytes(epoch, 6).committed(epoch, 6).build(),
            true);

    assertThat(done(merged, 10)).isEmpty();
  }

  @Test
  void doesNotTakeOneOwnersEarlierVersionForALateOne() {
    byte[] merged =
        merger.merge(
            new Version1Bytes(10, 6).committed(10, 2).build(),
            new Version1Bytes(10, 4).committed(10, 2).build(),
            false);

    assertThat(done(merged, 10)).containsExactly(0L, 1L);
  }

  @Test
  void keepsTheHigherCommitOfALateVersion() {
    byte[] merged =
        merger.merge(
            new Version1Bytes(20, 9).build(),
            new Version1Bytes(10, 2).committed(10, 2).build(),
            false);

    assertThat(done(merged, 10)).containsExactly(0L, 1L);
  }

  @Test
  void joinsTheOldestRangesWhenThereAreTooMany() {
    Version1Bytes bytes =
        new Version1Bytes(100, 9).committed(100, 9).inDoubt(3, 5, 6).inDoubt(2, 1, 2);
    IntStream.rangeClosed(4, 60)
        .forEach(
            epoch -> bytes.inDoubt(epoch, 20, 21).inDoubt(epoch, 20, epoch % 2 == 0 ? 21 : 20));
    byte[] few = bytes.build();
    Version1Bytes more = new Version1Bytes(101, 9);
    IntStream.range(61, 66).forEach(epoch -> more.inDoubt(epoch, 20, 21));
    byte[] full = merger.merge(few, more.build(), false);

    assertThat(done(full, 1)).containsExactly(0L, 2L, 3L, 4L, 6L, 7L, 8L);
    assertThat(
            done(
                merger.merge(full, new Version1Bytes(102, 9).inDoubt(66, 20, 21).build(), false),
                2))
        .containsExactly(0L, 6L, 7L, 8L);
  }

  @Test
  void keepsRangesOfOneEpochThatOverlapOnlyInPart() {
    byte[] bytes =
        new Version1Bytes(20, 9)
            .committed(20, 9)
            .inDoubt(20, 2, 5)
            .inDoubt(20, 1, 3)
            .inDoubt(20, 4, 6)
            .build();

    assertThat(done(bytes, 10)).containsExactly(0L, 6L, 7L, 8L);
  }

  @Test
  void doesNotCountAnEarlierReleasesLaterCommitsForOurEpochs() {
    PartitionCheckpoint ours = codec.decode(new Version1Bytes(10, 2).committed(10, 2).build());
    ours.open(20, 2, 2, 1000);
    byte[] merged =
        merger.merge(codec.encode(ours), new Version1Bytes(30, 9).committed(30, 9).build(), true);

    assertThat(done(merged, 10)).containsExactly(0L, 1L);
    assertThat(done(merged, 19)).isEmpty();
    assertThat(done(merged, 20)).isEmpty();
  }

  @Test
  void keepsNoEmptyRange() {
    assertThat(codec.encode(codec.decode(new Version1Bytes(20, 9).inDoubt(20, 4, 4).build())))
        .isEqualTo(codec.encode(codec.decode(new Version1Bytes(20, 9).build())));
  }

  /** A wrapper has room for 127 entries of 15 bytes, of which the version takes one byte. */
  @Test
  void keepsVersion1IfItJustFitsItsWrapper() {
    CheckpointCodec unwrapped = new CheckpointCodec(false);
    PartitionCheckpoint fitting =
        IntStream.range(0, 30 * 8)
            .mapToObj(i -> codec.decode(withLongRanges(56 + i / 30, i % 30)))
            .filter(each -> unwrapped.encode(each).length - Long.BYTES == 127 * 15 - 1)
            .findFirst()
            .orElseThrow();

    assertThat(done(codec.encode(fitting), 10)).isNotEmpty();
  }

  /** So many ranges of 30 bytes, and one whose length grows with {@code padding}. */
  private static byte[] withLongRanges(int count, int padding) {
    Version1Bytes bytes = new Version1Bytes(10, 9).committed(10, 9);
    IntStream.range(0, count).forEach(i -> bytes.inDoubt(-100 + i, -50, -40));
    long from = 100L << (7 * (padding / 4));
    return bytes.inDoubt(1L << (7 * (padding % 4)), from, from + 1).build();
  }

  @Test
  void forgetsVersion1RatherThanOutgrowItsWrapper() {
    Version1Bytes bytes = new Version1Bytes(-2, 9).committed(10, 9);
    IntStream.range(0, 64).forEach(i -> bytes.inDoubt(-100 + i, -50, -40));

    assertThat(codec.decode(codec.encode(codec.decode(bytes.build()))).maxReadOffset())
        .isEqualTo(9);
  }

  private List<Long> done(byte[] bytes, long epoch) {
    PartitionCheckpoint checkpoint = codec.decode(codec.encode(codec.decode(bytes)));
    return LongStream.range(0, 12)
        .filter(offset -> checkpoint.isDone(at(epoch, offset)))
        .boxed()
        .toList();
  }
}
