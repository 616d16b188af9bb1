package io.kafkadedup.connect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.IdLocator;
import io.kafkadedup.spi.Swap;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.header.Headers;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.storage.SimpleHeaderConverter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SinkRecordFilterTest extends TransformFixture<SinkRecord> {
  private static final Map<String, String> A = Map.of("id", "a");

  @ParameterizedTest
  @ValueSource(strings = {"in_memory", "compact"})
  void findsANestedIdWithOnlyTheFiveBasicSettings(String cache) {
    var transform =
        transform(
            "unique.key=outer.inner.id",
            "cache.method=" + cache,
            "field.search.strategy=path",
            "enable.cache.clear=true",
            "clear.cache.ms=1000");
    Object value = Map.of("outer", Map.of("inner", Map.of("id", "abc123")));
    SinkRecord first = record(0, value);

    assertThat(transform.apply(first)).isSameAs(first);
    assertThat(transform.apply(record(1, value))).isNull();
    clock.addAndGet(1000);
    assertThat(transform.apply(record(2, value))).isNotNull();
    assertThat(warnings()).isEmpty();
  }

  @Test
  void findsTheSameIdAtAnyDepthWithAndWithoutASchema() {
    var transform = transform("field.search.strategy=recursive");
    Struct struct = struct("meta", struct("tracking", struct("id", "abc123")));

    assertThat(transform.apply(record(0, struct))).isNotNull();
    assertThat(transform.apply(record(1, struct))).isNull();
    assertThat(transform.apply(record(2, Map.of("meta", Map.of("id", "abc123"))))).isNull();
    assertThat(transform.apply(record(3, "{\"meta\":{\"tracking\":{\"id\":\"abc123\"}}}")))
        .isNull();
    assertThat(transform.apply(record(4, struct("meta", struct("id", "other"))))).isNotNull();
  }

  @Test
  void passesAFirstCopyAgainAfterARewindButNotItsCopy() {
    var transform = transform();
    for (int pass = 0; pass < 3; pass++) {
      assertThat(transform.apply(record(0, A))).isNotNull();
      assertThat(transform.apply(record(1, A))).isNull();
      assertThat(transform.apply(record(2, Map.of("id", "b")))).isNotNull();
    }
  }

  @Test
  void passesOneRecordTwiceAlsoThroughTwoTransformsOfOneNamespace() {
    var first = transform(namespace);
    var second = transform(namespace);
    SinkRecord record = record(0, A);

    assertThat(second.apply(first.apply(first.apply(record)))).isSameAs(record);
  }

  @Test
  void dropsARewoundRecordUnderRedeliveryDrop() {
    var transform = transform("redelivery=drop");
    assertThat(transform.apply(record(0, A))).isNotNull();
    assertThat(transform.apply(record(0, A))).isNull();
  }

  @Test
  void sharesIdsBetweenTasksOnlyInANamespace() {
    transform().apply(record(0, A));
    assertThat(transform().apply(record(1, A))).isNotNull();
    transform(namespace).apply(record(0, A));
    assertThat(transform(namespace).apply(record(1, A))).isNull();
  }

  @Test
  void selectsScopesAndTagsByTheTopicThatARecordWasReadFrom() {
    var transform = transform("topics=eu|us", "topic.eu.action=tag");

    assertThat(tags(transform.apply(routed("eu", 4)))).isEmpty();
    assertThat(transform.apply(routed("us", 5))).isNotNull();
    assertThat(transform.apply(routed("us", 6))).isNull();
    SinkRecord tagged = transform.apply(routed("eu", 7));
    assertThat(tags(tagged)).containsExactly("eu-0@4");
    assertThat(tagged.topic()).isEqualTo("table");
    assertThat(tagged.originalTopic()).isEqualTo("eu");
    assertThat(transform.apply(routed("asia", 0))).isNotNull();
    assertThat(transform.apply(routed("asia", 1))).isNotNull();
  }

  @Test
  void replacesAStaleTagAndLeavesTheGivenRecordAlone() {
    var transform = transform("action=tag");
    SinkRecord first = record(0, A);
    SinkRecord copy = record(1, A);
    first.headers().addString("dedup-duplicate-of", "stale");
    copy.headers().addString("dedup-duplicate-of", "stale").addString("other", "kept");

    assertThat(tags(transform.apply(first))).isEmpty();
    SinkRecord tagged = transform.apply(copy);
    assertThat(tags(tagged)).containsExactly("orders-0@0");
    assertThat(tagged.headers().lastWithName("other").value()).isEqualTo("kept");
    assertThat(tags(copy)).containsExactly("stale");
  }

  @Test
  void countsInJmxAndChangesNothingUnderCount() throws Exception {
    var transform = transform("action=count", namespace);
    SinkRecord copy = record(1, A);
    transform.apply(record(0, A));

    assertThat(transform.apply(copy)).isSameAs(copy);
    var server = ManagementFactory.getPlatformMBeanServer();
    ObjectName bean =
        server
            .queryNames(new ObjectName("io.kafkadedup:type=Topic," + namespace + ",*"), null)
            .iterator()
            .next();
    assertThat(server.getAttribute(bean, "Duplicates")).isEqualTo(1L);
    transform.close();
    assertThat(server.isRegistered(bean)).isFalse();
  }

  @Test
  void passesRecordsWithoutAnIdUnlessToldToFailThem() {
    Object value = Map.of("card", "4111-secret");
    var lenient = transform();
    assertThat(lenient.apply(record(0, value))).isNotNull();
    assertThat(lenient.apply(record(1, value))).isNotNull();

    assertThatThrownBy(() -> transform("on.missing.key=fail").apply(record(0, value)))
        .isInstanceOf(DataException.class)
        .hasMessageContaining("on.missing.key")
        .hasMessageNotContaining("secret")
        .hasNoCause();
  }

  @Test
  void neverFailsOrDropsTombstonesAndReplaysFromTheDeadLetterQueue() {
    var transform = transform("on.missing.key=fail");
    SinkRecord replay = record(2, A);
    replay.headers().addString("__connect.errors.topic", "orders");
    transform.apply(record(0, A));

    assertThat(transform.apply(record(1, null))).isNotNull();
    assertThat(transform.apply(replay)).isSameAs(replay);
  }

  @ParameterizedTest
  @ValueSource(strings = {"deliver", "wait"})
  void passesRecordsWhileTheCacheFails(String onError) {
    var transform =
        transform(
            "cache.method=" + BrokenCache.class.getName(),
            "on.missing.key=fail",
            "on.cache.error=" + onError,
            "retry.timeout=5ms");
    assertThat(transform.apply(record(0, A))).isNotNull();
    assertThat(transform.apply(record(1, A))).isNotNull();
  }

  @Test
  void waitsForOnlyOneRecordOfAnOutage() {
    var transform =
        transform(
            "cache.method=" + BrokenCache.class.getName(),
            "on.cache.error=wait",
            "retry.base.wait=1ms",
            "retry.timeout=200ms");
    transform.apply(record(0, A));
    BrokenCache.CALLS.set(0);

    assertThat(transform.apply(record(1, A))).isNotNull();
    assertThat(BrokenCache.CALLS).hasValue(1);
  }

  @Test
  void passesARecordThatCannotEvenBeReadAndLogsNothingOfIt() {
    SinkRecord broken =
        new SinkRecord("orders", 0, null, null, null, A, 0) {
          @Override
          public Object key() {
            throw new IllegalStateException("secret");
          }
        };
    assertThat(transform().apply(broken)).isSameAs(broken);
    assertThat(warnings()).singleElement().asString().doesNotContain("secret");
  }

  @Test
  void takesAHeaderAsTextBytesOrADeclaredNumber() {
    var transform = transform("unique.key=header:id");
    List<SinkRecord> records = List.of(record(0, A), record(1, A), record(2, A), record(3, A));
    records.get(0).headers().addString("id", "other").addString("id", "42");
    records.get(1).headers().addBytes("id", "42".getBytes(UTF_8));
    records.get(2).headers().addLong("id", 42);
    records.get(3).headers().add("id", ByteBuffer.wrap("x42".getBytes(UTF_8), 1, 2), null);

    assertThat(records).filteredOn(r -> transform.apply(r) != null).containsOnly(records.get(0));
  }

  @ParameterizedTest
  @CsvSource({"7,007", "12:34,12:35", "70000:a,70000:b", "1.1,1.10", "2020-01-01,2020-1-1-a"})
  void keepsHeadersThatTheDefaultConverterMergesAndSaysWhatToDo(String one, String other) {
    var transform = transform("unique.key=header:id");
    assertThat(converted(one)).isEqualTo(converted(other));

    assertThat(transform.apply(withId(0, converted(one)))).isNotNull();
    assertThat(transform.apply(withId(1, converted(other)))).isNotNull();
    assertThat(warnings()).singleElement().asString().contains("header.converter");
  }

  @Test
  void takesNoIdFromHeaderTextThatHasLostBytes() {
    var transform = transform("unique.key=header:id");
    List<String> texts = List.of("\uFFFD", "\uFFFD", "\uD800", "\uD801", "?");
    for (int i = 0; i < texts.size(); i++) {
      assertThat(transform.apply(withId(i, new SchemaAndValue(null, texts.get(i))))).isNotNull();
    }
  }

  @Test
  void showsALocatorTheKeyAndTheTimestamp() {
    var transform = transform("locator.class=" + KeyAndTime.class.getName());
    assertThat(transform.apply(at(0, 1000))).isNotNull();
    assertThat(transform.apply(at(1, 2000))).isNotNull();
    assertThat(transform.apply(at(2, 1000))).isNull();
  }

  private static SinkRecord record(long offset, Object value) {
    Schema schema = value instanceof Struct struct ? struct.schema() : null;
    return new SinkRecord("orders", 0, null, null, schema, value, offset);
  }

  private static SinkRecord at(long offset, long time) {
    return new SinkRecord("orders", 0, null, "k", null, A, offset, time, TimestampType.CREATE_TIME);
  }

  private static SinkRecord routed(String topic, long offset) {
    return new SinkRecord(topic, 0, null, null, null, A, offset)
        .newRecord("table", 3, null, null, null, A, null);
  }

  private static SinkRecord withId(long offset, SchemaAndValue id) {
    SinkRecord record = record(offset, A);
    Headers headers = record.headers();
    headers.add("id", id);
    return record;
  }

  private static SchemaAndValue converted(String text) {
    return new SimpleHeaderConverter().toConnectHeader("orders", "id", text.getBytes(UTF_8));
  }

  private static Struct struct(String name, Object value) {
    Schema field = value instanceof Struct inner ? inner.schema() : Schema.STRING_SCHEMA;
    return new Struct(SchemaBuilder.struct().field(name, field).build()).put(name, value);
  }

  public static final class BrokenCache implements IdCache {
    static final AtomicInteger CALLS = new AtomicInteger();

    @Override
    public void swap(List<Swap> swaps) {
      CALLS.incrementAndGet();
      throw new IllegalStateException();
    }
  }

  public static final class KeyAndTime implements IdLocator {
    @Override
    public Object locate(ConsumerRecord<?, ?> record) {
      return List.of(record.key(), record.timestamp(), record.timestampType());
    }
  }
}
