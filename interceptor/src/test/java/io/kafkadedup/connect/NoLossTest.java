package io.kafkadedup.connect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rebalances, deletes, offsets that are used twice and windows, as a transform meets them. */
class NoLossTest extends TransformFixture<SinkRecord> {
  private static final Schema KEY = SchemaBuilder.struct().field("k", Schema.STRING_SCHEMA).build();

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void passesAnIdThatTwoTasksEachFailedOnBeforeTradingPartitions(boolean hasMBean) {
    if (!hasMBean) {
      rebalances.close();
    }
    var one = transform();
    var other = transform();
    one.apply(sink(0, 0, "k", "x"));
    other.apply(sink(1, 0, "k", "x"));
    rebalances.increment();
    assertThat(one.apply(sink(1, 0, "k", "x"))).isNotNull();
    assertThat(other.apply(sink(0, 0, "k", "x"))).isNotNull();
  }

  @Test
  void dropsCopiesAcrossPartitionsAndTheTasksOfAWorkerBetweenRebalances() {
    rebalances.increment();
    transform(namespace).apply(sink(0, 0, "k", "x"));
    assertThat(transform(namespace).apply(sink(1, 0, "k", "x"))).isNull();
  }

  @Test
  void takesATaskThatIsStartedAgainForRebalanced() {
    rebalances.increment();
    try (var failed = transform(namespace)) {
      failed.apply(sink(0, 0, "k", "x"));
    }
    assertThat(transform(namespace).apply(sink(1, 0, "k", "x"))).isNotNull();
  }

  @Test
  void passesACopyOfAFailedRecordThatAnotherWorkerWentPast() {
    var transform = transform();
    transform.apply(sink(0, 0, null, "x"));
    rebalances.increment();
    assertThat(transform.apply(sink(0, 5, null, "x"))).isNotNull();
    assertThat(transform.apply(sink(0, 6, null, "x"))).isNull();
  }

  @Test
  void passesACopyOfAFailedRecordWhoseOffsetHasBeenUsedAgain() {
    transform(namespace).apply(sink(0, 0, null, "x"));
    transform(namespace).apply(sink(0, 0, null, "y"));
    var restarted = transform(namespace);
    assertThat(restarted.apply(sink(0, 1, null, "x"))).isNotNull();
    assertThat(restarted.apply(sink(0, 2, null, "y"))).isNull();
  }

  @Test
  void passesACopyAfterItsKeysTombstoneInASink() {
    var transform = transform();
    transform.apply(sink(0, 0, "k", "a"));
    transform.apply(sink(0, 1, "j", "b"));
    assertThat(transform.apply(sink(0, 2, "k", null))).isNotNull();
    assertThat(transform.apply(sink(0, 3, "j", "b"))).isNull();
    assertThat(transform.apply(sink(0, 4, "k", "a"))).isNotNull();
    assertThat(transform.apply(sink(0, 5, "k", "a"))).isNull();
  }

  @Test
  void passesACopyAfterItsKeysTombstoneInASourceWhateverTheFileAndTheTask() {
    Deduplicate<SourceRecord> transform = anyTransform(namespace);
    transform.apply(source("one", 0, "k", "a", 0));
    transform.apply(source("one", 1, "j", "b", 0));
    assertThat(transform.apply(source("two", 0, "k", null, 0))).isNotNull();
    transform = anyTransform(namespace);
    assertThat(transform.apply(source("one", 2, "j", "b", 0))).isNull();
    assertThat(transform.apply(source("one", 3, "k", "a", 0))).isNotNull();
    assertThat(transform.apply(source("three", 0, "k", "a", 0))).isNull();
  }

  @Test
  void resetsAKeyInASourceForACopyThatPassesAndOnlyInItsTopic() {
    Deduplicate<SourceRecord> transform = anyTransform(namespace, "window=10s");
    transform.apply(source("one", 0, "k", "v1", 60_000));
    transform.apply(source("one", 1, "k", "v2", 60_000));
    SourceRecord tombstone = source("one", 2, "k", null, 0);
    transform.apply(tombstone.newRecord("refunds", null, KEY, key("k"), null, null, 0L));

    assertThat(transform.apply(source("one", 3, "k", "v2", 60_000))).isNull();
    assertThat(transform.apply(source("one", 4, "k", "v1", 0))).isNotNull();
    assertThat(transform.apply(source("one", 5, "k", "v2", 60_000))).isNotNull();
    assertThat(transform.apply(source("one", 6, "k", "v2", 60_000))).isNull();
  }

  @Test
  void passesARepeatedTombstonesRowAgainInASourceThatRereads() {
    Deduplicate<SourceRecord> transform = anyTransform(namespace);
    transform.apply(source("one", 0, "k", "a", 0));
    transform.apply(source("one", 1, "k", null, 0));
    transform.apply(source("one", 0, "k", "a", 0));

    assertThat(transform.apply(source("one", 2, "k", "a", 0))).isNotNull();
  }

  @Test
  void heedsTheWindowInASink() {
    var transform = transform("window=10s");
    assertThat(transform.apply(sink(0, 0, "k", "a", 0))).isNotNull();
    assertThat(transform.apply(sink(0, 1, "k", "a", 10_000))).isNull();
    assertThat(transform.apply(sink(0, 2, "k", "a", 10_001))).isNotNull();
  }

  @Test
  void passesTheSameRecordsAgainWhenASourceWithAWindowStartsOver() {
    for (int task = 0; task < 2; task++) {
      Deduplicate<SourceRecord> transform = anyTransform(namespace, "window=10s");
      assertThat(transform.apply(source("one", 0, "k", "a", 0))).isNotNull();
      assertThat(transform.apply(source("one", 1, "k", "a", 20_000))).isNotNull();
      assertThat(transform.apply(source("one", 2, "k", "a", 21_000))).isNull();
      assertThat(transform.apply(source("one", 3, "k", "a", 5_000))).isNotNull();
    }
  }

  private static SinkRecord sink(int partition, long offset, String key, String id) {
    return sink(partition, offset, key, id, 0);
  }

  private static SinkRecord sink(int partition, long offset, String key, String id, long time) {
    return new SinkRecord(
        "orders",
        partition,
        KEY,
        key(key),
        null,
        value(id),
        offset,
        1 + time, // A window refuses the timestamp 0.
        TimestampType.CREATE_TIME);
  }

  private static SourceRecord source(String file, int line, String key, String id, long time) {
    return new SourceRecord(
        Map.of("file", file),
        Map.of("line", line),
        "orders",
        null,
        KEY,
        key(key),
        null,
        value(id),
        1 + time);
  }

  private static Struct key(String key) {
    return key == null ? null : new Struct(KEY).put("k", key);
  }

  private static Object value(String id) {
    return id == null ? null : Map.of("id", id);
  }
}
