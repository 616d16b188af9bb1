package io.kafkadedup.internal.cache.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.cache.compact.RestoredIds;
import io.kafkadedup.internal.rule.PartitionReadEpoch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The vectors of docs/stored-format.md, which were computed apart from the code. */
class JournalFormatTest {
  private static final String KEY = "ce821fc325e30562 00000003 6f7264657273";
  private static final String FIRST =
      """
      6b64 01 02 0000000b 00 00000007 29
      01 37d3e62a 81b08fe6b277 fa8eebe7b277 0002
      246b962e6d9b7dcb8859859a d804
      000000000000000000000001 04
      03 19 33376433653632613a6f72646572733a333a62696c6c696e67 03 aabbcc fa8eebe7b277
      d9242807
      """;
  private static final String TIMED =
      """
      6b64 01 01 0000000b 01
      02 37d3e62a 81b08fe6b277 fa8eebe7b277 0002
      246b962e6d9b7dcb8859859a d804 a01f
      000000000000000000000001 01 07
      8a5e937b
      """;
  private static final String FORGET =
      """
      6b64 01 00 00000000 00
      04 246b962e6d9b7dcb8859859a fa8eebe7b277
      418bb712
      """;
  private static final String FORGET_ALL =
      """
      6b64 01 00 00000000 00
      03e2e5c7
      """;

  private static final long HIGH = 0x246b962e6d9b7dcbL;
  private static final int LOW = 0x8859859a;
  private static final long EXPIRY = 4102448400250L;
  private static final String CHECKPOINT = "37d3e62a:orders:3:billing";
  private static final PartitionReadEpoch ORIGIN =
      new PartitionReadEpoch(0x37d3e62a, "orders", 3, 4102444800001L);

  private final JournalKeyCodec keys = new JournalKeyCodec("billing");
  private final byte[] key = keys.keyFor("orders", 3);

  @Test
  void namesAndPlacesAPartitionAsDocumented() {
    assertThat(key).isEqualTo(sizeInBytes(KEY));
    assertThat(JournalKeyCodec.journalPartition("orders", 3, 8)).isEqualTo(1);
  }

  @Test
  void writesAndReadsIdsAndACheckpoint() {
    JournalRecordBuilder builder = new JournalRecordBuilder();
    builder.addId(HIGH, LOW, ORIGIN, 300, -1, EXPIRY);
    builder.addId(0, 1, ORIGIN, 302, -1, EXPIRY);
    builder.addCheckpoint(CHECKPOINT, new JournaledCheckpoint(sizeInBytes("aabbcc"), EXPIRY));
    assertThat(builder.build(key, new WriterSequence(11, 0), new WriterSequence(7, 41), false))
        .isEqualTo(sizeInBytes(FIRST));

    JournalRecord record = read(sizeInBytes(FIRST));
    RestoredIds ids = record.ids.get(0);
    assertThat(record.predecessor.is(new WriterSequence(7, 41))).isTrue();
    assertThat(ids.partitionEpoch).isEqualTo(ORIGIN);
    assertThat(ids.expiryMs).isEqualTo(EXPIRY);
    assertThat(ids.highs).containsExactly(HIGH, 0);
    assertThat(ids.lows).containsExactly(LOW, 1);
    assertThat(ids.offsets).containsExactly(300, 302);
    assertThat(ids.timestamps).containsExactly(-1, -1);
    assertThat(record.checkpoints.get(CHECKPOINT).bytes).isEqualTo(sizeInBytes("aabbcc"));
  }

  @Test
  void writesAndReadsIdsWithTimesInAnEntryThatIsContinued() {
    JournalRecordBuilder builder = new JournalRecordBuilder();
    builder.addId(HIGH, LOW, ORIGIN, 300, 2000, EXPIRY);
    builder.addId(0, 1, ORIGIN, 299, 1996, EXPIRY);
    assertThat(builder.build(key, new WriterSequence(11, 1), null, true))
        .isEqualTo(sizeInBytes(TIMED));

    JournalRecord record = read(sizeInBytes(TIMED));
    assertThat(record.continued).isTrue();
    assertThat(record.ids.get(0).offsets).containsExactly(300, 299);
    assertThat(record.ids.get(0).timestamps).containsExactly(2000, 1996);
  }

  @Test
  void writesAndReadsTheCommandsToForget() {
    JournalRecordBuilder builder = new JournalRecordBuilder();
    builder.addForgotten(new JournalRecord.ForgottenId(new Fingerprint(HIGH, LOW), EXPIRY));
    assertThat(builder.build(key, WriterSequence.NONE, null, false)).isEqualTo(sizeInBytes(FORGET));
    assertThat(read(sizeInBytes(FORGET)).forgotten.get(0).expiryMs).isEqualTo(EXPIRY);
    assertThat(
            new JournalRecordBuilder().build(keys.forgetAllKey, WriterSequence.NONE, null, false))
        .isEqualTo(sizeInBytes(FORGET_ALL));
  }

  @Test
  void readsNothingFromAnEntryWithAChangedBitOrLength() {
    byte[] good = sizeInBytes(FIRST);
    for (int bit = 0; bit < good.length * 8; bit++) {
      byte[] changed = good.clone();
      changed[bit / 8] ^= (byte) (1 << (bit % 8));
      assertThat(read(changed)).isNull();
      assertThat(read(Arrays.copyOf(good, bit / 8))).isNull();
    }
    assertThat(
            JournalRecord.read(
                new JournalClient.RawRecord(0, 0, keys.keyFor("orders", 4), good), "orders", 4))
        .isNull();
  }

  @Test
  void rejectsMostNonsenseThatHasAValidChecksumAndThrowsForNone() {
    Random random = new Random(1);
    int turnedDown = 0;
    for (int i = 0; i < 20_000; i++) {
      byte[] value = sizeInBytes(i % 2 == 0 ? FIRST : TIMED);
      int end = value.length - Integer.BYTES;
      for (int changes = 0; changes < 10; changes++) {
        value[3 + random.nextInt(end - 3)] = (byte) random.nextInt();
      }
      ByteBuffer.wrap(value).putInt(end, JournalRecord.checksum(key, value, end));
      turnedDown += read(value) == null ? 1 : 0;
    }
    assertThat(turnedDown).isGreaterThan(10_000);
  }

  @Test
  void isWhatThePageShows() throws IOException {
    assertThat(Files.readString(Path.of("../docs/stored-format.md")))
        .contains(List.of(KEY, FIRST, TIMED, FORGET, FORGET_ALL));
  }

  private JournalRecord read(byte[] value) {
    return JournalRecord.read(new JournalClient.RawRecord(0, 0, key, value), "orders", 3);
  }

  private static byte[] sizeInBytes(String hex) {
    return HexFormat.of().parseHex(hex.replaceAll("\\s", ""));
  }
}
