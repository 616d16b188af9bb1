package io.kafkadedup.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.Collections;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SourceRecordFilterTest extends TransformFixture<SourceRecord> {
  private static final Map<String, String> FILE = Map.of("file", "a.csv");

  @ParameterizedTest
  @ValueSource(strings = {"in_memory", "compact"})
  void dropsCopiesAtOtherPositionsAndPassesWhatIsSentAgain(String cache) {
    var transform = transform("cache.method=" + cache);
    for (int pass = 0; pass < 2; pass++) {
      assertThat(transform.apply(record("a", 1))).isNotNull();
      assertThat(transform.apply(record("a", 1))).isNotNull();
      assertThat(transform.apply(record("b", 2))).isNotNull();
      assertThat(transform.apply(record("a", 3))).isNull();
      assertThat(transform.apply(record("a", Map.of("file", "b.csv"), Map.of("line", 1)))).isNull();
    }
  }

  @Test
  void refusesAJournalWithAnErrorBecauseConnectMayTolerateAnException() {
    var transform =
        transform("cache.method=kafka", namespace, "journal.client.bootstrap.servers=127.0.0.1:1");
    for (int line = 1; line <= 2; line++) {
      SourceRecord record = record("a", line);
      assertThatThrownBy(() -> transform.apply(record))
          .isInstanceOf(Error.class)
          .hasMessageContainingAll("cache.method=kafka is for sinks only", "redis");
    }
  }

  @Test
  void knowsAnOffsetAgainAfterARestartHasChangedItsTypesAndOrder() {
    Map<String, Object> before = new LinkedHashMap<>();
    before.put("line", 7);
    before.put("ratio", 0.1f);
    before.put("whole", 3.0);
    before.put("lsn", new byte[] {1, 2});
    before.put("none", null);
    Map<String, Object> after = new LinkedHashMap<>();
    after.put("lsn", "AQI=");
    after.put("whole", 3L);
    after.put("ratio", 0.1);
    after.put("line", 7L);

    transform(namespace).apply(record("a", FILE, before));
    var restarted = transform(namespace);
    assertThat(restarted.apply(record("a", FILE, after))).isNotNull();
    assertThat(restarted.apply(record("a", 8))).isNull();
  }

  @Test
  void storesPositionsAsTheseNumbers() {
    assertThat(SourceOffsetHasher.partition(null)).isEqualTo(377700354);
    assertThat(SourceOffsetHasher.partition(FILE)).isEqualTo(375408838);
    assertThat(SourceOffsetHasher.offset(Map.of("line", 7))).isEqualTo(4235901345817848024L);
    assertThat(SourceOffsetHasher.offset(Map.of("b", true, "a", "é")))
        .isEqualTo(1499725849469837721L);
  }

  @Test
  void passesAllRecordsThatShareAnOffset() {
    var transform = transform();
    for (String id : List.of("a", "b", "a")) {
      assertThat(transform.apply(record(id, 1))).isNotNull();
    }
  }

  @Test
  void losesAnUnsentRecordThatComesBackAtAnotherOffsetUnlessItTags() {
    transform(namespace).apply(record("a", 1));

    assertThat(transform(namespace).apply(record("a", 2))).isNull();
    assertThat(tags(transform(namespace, "action=tag").apply(record("a", 2))))
        .containsExactly("orders-375408838@" + SourceOffsetHasher.offset(Map.of("line", 1)));
  }

  @Test
  void warnsOnceAndOnlyIfItDrops() {
    transform("action=tag").apply(record("a", 1));
    assertThat(warnings()).isEmpty();
    var transform = transform();
    transform.apply(record("a", 1));
    transform.apply(record("a", 2));
    assertThat(warnings()).singleElement().asString().contains("action=tag");
  }

  @Test
  void dropsCopiesWithoutAnOffsetWithinOneTask() {
    var transform = transform();
    assertThat(transform.apply(withoutOffset("a"))).isNotNull();
    assertThat(transform.apply(withoutOffset("a"))).isNull();
    clock.addAndGet(5000);
    assertThat(transform.apply(withoutOffset("b"))).isNotNull();
    clock.addAndGet(5000);
    assertThat(transform.apply(record("a", null, Map.of()))).isNull();
    assertThat(transform.apply(record("b", null, Collections.singletonMap("line", null)))).isNull();
  }

  @Test
  void passesTheSameRecordWithoutAnOffsetEveryTime() {
    var transform = transform();
    SourceRecord record = withoutOffset("a");
    assertThat(transform.apply(record)).isSameAs(record);
    assertThat(transform.apply(record)).isSameAs(record);
    transform.apply(withoutOffset("b"));
    assertThat(transform.apply(record)).isSameAs(record);
  }

  @Test
  void passesARetryWithoutAnOffsetThatAnEarlierTransformHasMadeAnew() {
    var transform = transform();
    for (int send = 0; send < 3; send++) {
      assertThat(transform.apply(withoutOffset("a"))).isNotNull();
      clock.addAndGet(100);
    }
  }

  @Test
  void passesWhatComesBackWithoutAnOffsetAfterARestart() {
    var dead = transform(namespace);
    dead.apply(withoutOffset("a"));
    dead.apply(record("b", 1));

    var restarted = transform(namespace);
    assertThat(restarted.apply(withoutOffset("b"))).isNotNull();
    assertThat(restarted.apply(withoutOffset("a"))).isNotNull();
    assertThat(restarted.apply(withoutOffset("a"))).isNull();
  }

  @Test
  void dropsEveryLaterRecordOfAnIdUnderRedeliveryDrop() {
    var transform = transform(namespace, "redelivery=drop");
    assertThat(transform.apply(record("a", 1))).isNotNull();
    assertThat(transform.apply(record("a", 1))).isNull();
    assertThat(transform.apply(withoutOffset("b"))).isNotNull();
    clock.incrementAndGet();
    assertThat(transform(namespace, "redelivery=drop").apply(withoutOffset("b"))).isNull();
  }

  @Test
  void neverCountsAsTheFirstCopyOfARecordThatASinkOfItsNamespaceReads() {
    transform(namespace).apply(record("a", 1));
    Deduplicate<SinkRecord> sink = anyTransform(namespace);
    assertThat(sink.apply(new SinkRecord("orders", 0, null, null, null, Map.of("id", "a"), 0)))
        .isNotNull();
  }

  @Test
  void checksRecordsWhoseTopicIsStillToBeNamed() {
    var transform = transform();
    assertThat(transform.apply(new SourceRecord(FILE, Map.of("n", 1), null, null, "{\"id\":1}")))
        .isNotNull();
    assertThat(transform.apply(new SourceRecord(FILE, Map.of("n", 2), null, null, "{\"id\":1}")))
        .isNull();
  }

  @Test
  @SuppressWarnings("JavaUtilDate")
  void takesTypedHeadersAsTheirTextButNoneThatIsRounded() {
    var transform = transform("unique.key=header:id");
    List<Object> distinct = List.of((byte) 42, new Date(-1), new Date(-86_400_001), 0.5, 0.5);
    List<Object> copies = List.of("42", 42L, new BigDecimal("42"), new Date(-1));
    int line = 0;
    for (Object id : distinct) {
      assertThat(transform.apply(withHeader(id, line++))).isNotNull();
    }
    for (Object id : copies) {
      assertThat(transform.apply(withHeader(id, line++))).isNull();
    }
  }

  private static SourceRecord withHeader(Object id, int line) {
    SourceRecord record = record("unused", line);
    record.headers().add("id", id, null);
    return record;
  }

  private static SourceRecord withoutOffset(String id) {
    return record(id, null, null);
  }

  private static SourceRecord record(String id, int line) {
    return record(id, FILE, Map.of("line", line));
  }

  private static SourceRecord record(String id, Map<String, ?> partition, Map<String, ?> offset) {
    return new SourceRecord(partition, offset, "orders", null, Map.of("id", id));
  }
}
