package io.kafkadedup.internal.report;

import static ch.qos.logback.classic.Level.WARN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.gson.Gson;
import com.google.protobuf.Timestamp;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.io.IOException;
import java.time.Duration;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConflictDetectorTest extends ReportFixture {
  private static final String BY_ID = "dedup.unique.key=id";

  private long offset;
  private long conflicts;
  private long duplicates;

  static final class Order {
    String id = "unknown";
    long amount;
  }

  record Payment(String id, long amount, @JsonProperty("sent_by") String sentBy) {}

  record Refund(String id, long amount, String sentBy) {}

  @Test
  void namesTheKeyBothPositionsAndTheFieldsButNoValue() {
    TestSdk otel = new TestSdk();
    configuration.put("dedup.opentelemetry", otel.sdk);
    String order = "{'id':'secret','items':[{'sku':'secret%d'}],'by':{'a@secret.org':%1$d},'n':1}";

    read(consumer(BY_ID), 2, 1, i -> order.formatted(i));

    assertThat(logged(WARN))
        .singleElement()
        .asString()
        .startsWith("dedup.unique.key=id may be wrong, and records may be getting LOST")
        .contains("orders-3@0 and orders-3@1", "differ in by.*, items[*].sku.", "action=count")
        .doesNotContain("secret");
    assertThat(otel.by("conflicts", "messaging.destination.name")).isEqualTo(Map.of("orders", 1L));
    assertThat(duplicates).as("what is dropped does not change").isOne();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          id     | {'id':0,'amount':%d}                          | amount
          ref    | {'ref':{'type':'order','id':null},'n':%d}     | n
          id     | {'id':'c7','name':'n','id':'e%d'}             | id
          id     | {'customer':'n':1,'id':'c7'},'id':'e%d'}      | the value
          id     | {'customer':'n','id':'c7'},'id':'e%d'}        | the value
          [0].id | [{'id':'a'},{'id':'e%d'}]                     | [*].id
          """)
  void findsAnIdThatATenthOfTheEventsShareLongAfterAHealthyStart(
      String key, String sharing, String field) {
    String healthy = key.startsWith("[") ? "[{'id':'h%d'}]" : "{'" + key + "':'h%d'}";
    DedupPipeline consumer = consumer("dedup.unique.key=" + key);
    read(consumer, 20_000, 500, healthy::formatted);

    read(consumer, 100, 50, i -> (i % 10 == 0 ? sharing : healthy).formatted(20_000 + i));

    assertThat(duplicates).isEqualTo(9);
    assertThat(logged(WARN)).singleElement().asString().contains("differ in " + field + ".");
    assertThat(conflicts).isPositive();
  }

  @Test
  void findsAHeaderThatHoldsTwoQuotes() {
    PartitionBatch batch =
        poll(consumer(), List.of(withId("\"\"", "paid"), withId("\"\"", "sent")));

    assertThat(batch.conflicts()).isOne();
    assertThat(logged(WARN)).singleElement().asString().contains("differ in the value.");
  }

  @Test
  void findsAJavaFieldThatKeptItsInitialValue() {
    read(consumer(BY_ID), 2, 2, i -> new Gson().fromJson("{amount:" + i + "}", Order.class));

    assertThat(logged(WARN)).singleElement().asString().contains("differ in amount.");
  }

  @Test
  void findsTwoTypesWithEqualFieldsAndAFieldThatIsGone() {
    read(consumer(BY_ID), 2, 2, i -> i == 0 ? new Payment("a", 1, "") : new Refund("a", 1, ""));
    read(consumer(BY_ID), 2, 2, i -> i == 0 ? "{'id':'b','n':1}" : "{'id':'b'}");

    assertThat(logged(WARN))
        .satisfiesExactly(
            line -> assertThat(line).contains("differ in the type of the value."),
            line -> assertThat(line).contains("differ in a field that only the first has."));
  }

  @ParameterizedTest
  @CsvSource({"30, 0", "100000, 0", "100000, 1000"})
  void findsACounterThatStartsAgain(int events, long pollIntervalMs) {
    DedupPipeline consumer = consumer(BY_ID);
    for (int from = 0; from < events; from += 500) {
      int first = from;
      read(consumer, Math.min(500, events), 500, i -> "{'id':%d,'n':1}".formatted(first + i));
      letPass(Duration.ofMillis(pollIntervalMs));
    }

    read(consumer, Math.min(events, 2000), 500, "{'id':%d,'n':2}"::formatted);

    assertThat(logged(WARN)).singleElement().asString().contains("differ in n.");
  }

  @Test
  void samplesNewFirstCopiesOnceTheOldOnesHaveExpired() {
    DedupPipeline consumer = consumer(BY_ID, "dedup.ttl=1h");
    for (int minute = 0; minute < 50; minute++) {
      read(consumer, 640, 64, i -> "{'id':'old%d'}".formatted(offset));
      letPass(Duration.ofMinutes(1));
    }
    letPass(Duration.ofHours(1));

    read(consumer, 2, 1, "{'id':'new','n':%d}"::formatted);

    assertThat(conflicts).isOne();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'n':1,'sentAt':%d,'meta':{'trace_id':'t%<d','attempt':%<d},'items':[{'ts':%<d}]}",
        "{'n':1,'a':18000000000%02d,'b':'2026-03-01T12:00:%<02dZ','trace':{'id':'t%<d'}}",
        "{'body':'{\\'s\\':\\'é\\',\\'t\\':\\'x\\',\\'timestamp\\':%d}'}",
        "<Msg sent='%d' traceId='t%<d'><Ref>a</Ref></Msg>",
        "2026-03-01 10:01:%02d;A-17;18000000000%<02d"
      })
  void isQuietForCopiesWithANewTimeTraceOrAttempt(String value) {
    DedupPipeline consumer = consumer();
    for (int send = 0; send < 20; send++) {
      conflicts += poll(consumer, List.of(withId("a", value.formatted(send)))).conflicts();
    }

    assertThat(conflicts).isZero();
    assertThat(logged(WARN)).isEmpty();
  }

  @Test
  void isQuietForCopiesInAnotherLayoutOrAsObjects() throws IOException {
    List<Object> values = new ArrayList<>();
    values.add("{'id':'a','price':1.50,'tags':{'x':2.0,'y':'z'},'none':null}");
    values.add("{ 'tags':{'y':'z','x':2}, 'price':1.5, 'id':'a', 'retries':1 }");
    for (int send = 1; send <= 2; send++) {
      String json = "{\"id\":\"%s\",\"price\":9.99,\"sent_at\":" + send + "}";
      values.add(new ObjectMapper().readValue(json.formatted("b"), Map.class));
      values.add(new ObjectMapper().readValue(json.formatted("c"), JsonNode.class));
      Timestamp sent =
          Timestamp.newBuilder().setSeconds(1_800_000_000 + send).setNanos(send).build();
      values.add(Map.of("id", "d", "when", sent));
    }

    read(consumer(BY_ID), values.size(), 1, values::get);

    assertThat(duplicates).isEqualTo(4);
    assertThat(logged(WARN)).isEmpty();
  }

  @Test
  void comparesAWideValueWhateverTheOrderOfItsFields() {
    Random random = new Random(1);
    IntFunction<Object> wide =
        n -> {
          List<String> fields =
              new ArrayList<>(
                  IntStream.range(0, 400)
                      .mapToObj(f -> "'f%c%c':%d".formatted('a' + f / 20, 'a' + f % 20, n))
                      .toList());
          Collections.shuffle(fields, random);
          return "{'id':'a'," + String.join(",", fields) + "}";
        };
    DedupPipeline consumer = consumer(BY_ID);

    read(consumer, 3, 1, i -> wide.apply(1));
    assertThat(conflicts).isZero();
    read(consumer, 1, 1, i -> wide.apply(2));
    assertThat(logged(WARN)).singleElement().asString().contains(" more.");
  }

  @Test
  void leavesOutTheIgnoredFieldsByEitherName() {
    read(
        consumer(BY_ID, "dedup.ignore.fields=sent_by"),
        4,
        1,
        i -> i < 2 ? new Payment("a", 1, "host" + i) : "{'id':'b','sent_by':%d}".formatted(i));

    assertThat(duplicates).isEqualTo(2);
    assertThat(logged(WARN)).isEmpty();
  }

  @Test
  void binaryValuesConflictOnlyWhenManyDifferAsOneMayHoldASendTime() {
    DedupPipeline consumer = consumer();
    List<ConsumerRecord<String, String>> resent = new ArrayList<>();
    for (int send = 0; send < 4; send++) {
      resent.add(withId("a", "\0\1" + send));
    }
    for (int seek = 0; seek < 4; seek++) {
      poll(consumer, resent);
    }
    assertThat(logged(WARN)).isEmpty();

    poll(consumer, IntStream.range(0, 9).mapToObj(i -> withId("b", "\0\1" + i)).toList());
    assertThat(logged(WARN)).hasSize(1);
  }

  @Test
  void doesNotCompareWithAnotherIdThatHadThePositionInAnEarlierTopic() {
    DedupPipeline consumer = consumer(BY_ID);
    read(consumer, 1, 1, i -> "{'id':'old','pad':'" + "x".repeat(100_000) + "'}");
    offset = 0;

    read(consumer, 2, 2, i -> "{'id':'new'}");

    assertThat(duplicates).isOne();
    assertThat(conflicts).isZero();
  }

  @Test
  void warnsOnceInFiveMinutesAndInThePlaceOfTheWarningOfFewIds() {
    DedupPipeline consumer = consumer(BY_ID);
    for (int second = 0; second < 600; second++) {
      read(consumer, 50, 50, i -> "{'id':true,'n':%d}".formatted(offset));
      letPass(Duration.ofSeconds(1));
    }

    assertThat(logged(WARN)).hasSize(2).allMatch(line -> line.contains("differ in n."));
  }

  @Test
  void readsOnlyASmallShareOfTheValues() {
    AtomicInteger reads = new AtomicInteger();
    List<String> watched =
        new AbstractList<>() {
          @Override
          public String get(int index) {
            reads.incrementAndGet();
            return "x";
          }

          @Override
          public int size() {
            return 1;
          }
        };
    DedupPipeline consumer = consumer(BY_ID);
    IntFunction<Object> value =
        i -> Map.of("id", i % 3 == 0 ? -1 : offset / 2, "n", offset, "watched", watched);
    read(consumer, 20_000, 500, value);
    reads.set(0);

    read(consumer, 100_000, 500, value);

    assertThat(reads.get()).isBetween(1, 100);
  }

  @Test
  void aCycleOrAnObjectThatThrowsHarmsNobody() {
    List<Object> cycle = new ArrayList<>();
    cycle.add(cycle);
    cycle.add(cycle);
    List<Object> backing = new ArrayList<>(List.of(1));
    List<Object> throwing = backing.subList(0, 1);
    backing.clear();
    List<Object> bad = List.of(cycle, throwing);

    read(consumer(BY_ID), 4, 4, i -> Map.of("id", i / 2, "bad", bad.get(i / 2)));

    assertThat(duplicates).isEqualTo(2);
    assertThat(logged(WARN)).isEmpty();
  }

  private ConsumerRecord<String, String> withId(String id, String value) {
    var record = new ConsumerRecord<>("orders", 3, offset++, "key", value.replace('\'', '"'));
    record.headers().add("id", id.getBytes(UTF_8));
    return record;
  }

  /** In a text value, single quotes stand for double ones. */
  private void read(DedupPipeline consumer, int records, int perPoll, IntFunction<Object> values) {
    for (int from = 0; from < records; from += perPoll) {
      List<ConsumerRecord<String, Object>> poll = new ArrayList<>();
      for (int i = from; i < Math.min(records, from + perPoll); i++) {
        Object value = values.apply(i);
        value = value instanceof String text ? text.replace('\'', '"') : value;
        poll.add(new ConsumerRecord<>("orders", 3, offset++, null, value));
      }
      PartitionBatch batch = poll(consumer, poll);
      conflicts += batch.conflicts();
      duplicates += batch.count(RecordOutcome.DUPLICATE);
    }
  }
}
