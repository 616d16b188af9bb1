package io.kafkadedup.agent.commands.scan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.agent.commands.scan.UniqueKeyCandidate.FieldKind;
import io.kafkadedup.internal.pipeline.BypassMatcher;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.IntConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Deserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UniqueKeyReportTest {
  private static final long NOW = 1_800_000_000_000L;

  private RecordSample sample = sample(Map.of());
  private int sends;

  @Test
  void tellsAnEventsIdFromAnEntitysAndATimestampAndEndsWithSettings() {
    withCopies(
        i ->
            send(
                "secret-" + i % 70,
                "{'at':%d,'customer':{'id':'secret-%d'},'type':'t%d','amount':%d.5,'event_id':'secret-%d'}"
                    .formatted(NOW + i, i % 70, i % 3, i, i)));

    assertThat(kinds())
        .isEqualTo(
            Map.of(
                "event_id", FieldKind.EVENT_ID,
                "customer.id", FieldKind.ENTITY_ID,
                "record:key", FieldKind.ENTITY_ID,
                "at", FieldKind.TIMESTAMP,
                "type", FieldKind.OTHER,
                "amount", FieldKind.OTHER));
    assertThat(report())
        .endsWith("dedup.topics=eu[.]orders", "dedup.unique.key=event_id")
        .anyMatch(line -> line.matches("event_id +100.0% +90.9% +30 +100.0% +an event's id"))
        .allMatch(line -> line.length() <= 80 && !line.contains("secret"));
  }

  @Test
  void needsNoTellingNames() {
    withCopies(
        i ->
            send(
                null,
                "{'id':%d,'a':%d,'b':'%s','c':%d,'d':'e%d'}"
                    .formatted(i / 2, NOW + i, Instant.ofEpochMilli(NOW + i), 7 * i, i)));

    assertThat(best()).isEqualTo("d");
    assertThat(String.join(" ", report())).contains("check that it is meant as one");
    assertThat(kinds())
        .containsEntry("id", FieldKind.ENTITY_ID)
        .containsEntry("a", FieldKind.TIMESTAMP)
        .containsEntry("b", FieldKind.TIMESTAMP);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          k     | {'n':1}                          | ID | header:x-ref
          ID    | not JSON                         | h  | record:key
          {'id':'ID'} | {'n':1}                    | h  | key:id
          k     | {'a.b':[{'id':'ID'}]}            | h  | `a.b`[0].id
          k     | {'body':'{\\'id\\':\\'ID\\'}'}   | h  | body.id
          """)
  void findsTheIdWhereverItIs(String key, String value, String header, String expected) {
    withCopies(
        i -> {
          String id = uuid(i);
          send(key.replace("ID", id), value.replace("ID", id), "x-ref", header.replace("ID", id));
        });
    assertThat(best()).isEqualTo(expected);
  }

  @Test
  void anIdThatCopiesShareBeatsWhatIsNewWithEachSend() {
    withCopies(
        i ->
            send(
                uuid(-sends),
                "{'paymentId':%d,'sentAt':%d,'attempt':%d,'traceId':'%s'}"
                    .formatted(i, NOW + sends, sends % 2, uuid(sends)),
                "message-id",
                uuid(sends)));

    assertThat(best()).isEqualTo("paymentId");
    assertThat(String.join(" ", report())).contains("differ only in times");
  }

  @Test
  void anEventIdWhoseCopiesDifferIsPointedOutButNotAdvised() {
    withCopies(i -> send(null, "{'eventId':%d,'host':'h%d'}".formatted(i, sends % 7)));

    assertThat(String.join(" ", report()))
        .contains("eventId is named like an event's id, but")
        .doesNotContain("unique.key=");
  }

  @Test
  void equalOrdersWithIdsOfTheirOwnAreNotTakenForCopies() {
    for (int i = 0; i < 300; i++) {
      send(null, "{'code':'c%d','productId':%1$d}".formatted(i % 200), "ce_id", uuid(i));
    }
    assertThat(best()).isEqualTo("header:ce_id");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {'order_id':%1$d,'status':'s%2$d','ts':%4$d,'amount':%3$d}
          {'userId':%1$d,'loginAt':%4$d}
          {'meter':%5$d,'time':%4$d}
          {'on':%2$d}
          {'remark':'words and %3$d','x':0.%3$d}
          """)
  void saysSoWhenThereIsNoEventId(String format) {
    for (int i = 0; i < 300; i++) {
      send(null, format.formatted(i / 2, i % 2, i, NOW + i, i % 50));
    }
    assertThat(report())
        .anyMatch(line -> line.startsWith("Found no event id"))
        .noneMatch(line -> line.contains("unique.key="));
    assertThat(String.join(" ", report()))
        .contains("--unique-key record:content", "only the fields that the class maps");
  }

  @Test
  void saysWhatTheBestKeyWouldMissOrDrop() {
    withCopies(i -> send(null, i == 7 ? "{}" : "{'id':%d,'v':'%s'}".formatted(i, sends == 1)));

    assertThat(String.join(" ", report()))
        .contains("missing from 1 record", "drop 1 record whose content differs", "key=id");
  }

  @Test
  void printsNoNameThatIsData() {
    Random random = new Random(1);
    for (int i = 0; i < 300; i++) {
      StringBuilder balances = new StringBuilder("'':0");
      random.ints(50).forEach(n -> balances.append(",'secret").append(n).append("':1"));
      send(null, "{'balances':{%s},'id':%d}".formatted(balances, i));
    }
    assertThat(kinds()).containsOnlyKeys("id");
  }

  @Test
  void looksIntoWhatADeserializerMakesAndCountsWhatItCannotRead() {
    sample = sample(Map.of("value.deserializer", Invoices.class.getName()));
    withCopies(i -> send(null, i == 7 ? "broken" : "" + i));

    assertThat(best()).isEqualTo("invoiceId");
    assertThat(report()).contains("A deserializer failed on 1 record.");
  }

  @Test
  void saysWhatToDoAboutBinaryValuesAndAnEmptyTopic() {
    assertThat(report()).last().asString().contains("too few records");
    withCopies(i -> send(null, "\0\1" + i));
    assertThat(String.join(" ", report())).contains("Found no event id", "value.deserializer");
  }

  /** Makes beans of numbers. */
  public static final class Invoices implements Deserializer<Object> {
    record Invoice(Long invoiceId, Instant issued) {}

    @Override
    public Object deserialize(String topic, byte[] data) {
      long id = Long.parseLong(new String(data, UTF_8));
      return new Invoice(id, Instant.ofEpochSecond(id));
    }
  }

  /** Sends 300 events, and every tenth twice. */
  private static void withCopies(IntConsumer event) {
    for (int i = 0; i < 300; i++) {
      event.accept(i);
      if (i % 10 == 0) {
        event.accept(i);
      }
    }
  }

  private void send(String key, String value, String... header) {
    var record = new ConsumerRecord<>("eu.orders", 0, sends++, bytes(key), bytes(value));
    if (header.length > 0) {
      record.headers().add(header[0], bytes(header[1]));
    }
    sample.extract(record, new TopicPartition("eu.orders", 0));
  }

  private String best() {
    UniqueKeyCandidate first = UniqueKeyRanker.of(sample).get(0);
    assertThat(first.kind).isEqualTo(FieldKind.EVENT_ID);
    return first.key;
  }

  private Map<String, FieldKind> kinds() {
    Map<String, FieldKind> kinds = new HashMap<>();
    UniqueKeyRanker.of(sample).forEach(candidate -> kinds.put(candidate.key, candidate.kind));
    return kinds;
  }

  private List<String> report() {
    return new UniqueKeyReport(List.of("eu.orders"), sample).lines();
  }

  private static RecordSample sample(Map<String, Object> consumer) {
    return new RecordSample(
        new BypassMatcher(List.of())::matches, new RecordDeserializer(consumer));
  }

  private static String uuid(int i) {
    return UUID.nameUUIDFromBytes(bytes("" + i)).toString();
  }

  private static byte[] bytes(String text) {
    return text == null ? null : text.replace('\'', '"').getBytes(UTF_8);
  }
}
