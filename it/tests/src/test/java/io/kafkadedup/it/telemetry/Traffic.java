package io.kafkadedup.it.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.OtlpReceiver;
import io.kafkadedup.it.support.OtlpSpan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * A topic that any number of groups may read: 60 orders, of which the first 20 are followed at once
 * by a copy, then two records without an id and a tombstone. Each has a trace of its own.
 */
final class Traffic {
  static final String KEY = "order.id";
  static final int UNIQUE = 60;
  static final int DUPLICATES = 20;
  static final int SENT = UNIQUE + DUPLICATES + 3;
  static final int DELIVERED = SENT - DUPLICATES;
  static final Map<String, Long> OUTCOMES =
      Map.of(
          "unique", (long) UNIQUE,
          "duplicate", (long) DUPLICATES,
          "no_id", 2L,
          "bypassed", 1L,
          "redelivered", 0L,
          "unchecked", 0L);
  static final String TOPIC = send();

  private static final String PARENT = "00000000000000aa";

  private Traffic() {}

  private static String send() {
    List<String> values = new ArrayList<>();
    for (int id = 0; id < UNIQUE; id++) {
      for (int copy = 0; copy < (id < DUPLICATES ? 2 : 1); copy++) {
        values.add("{\"order\":{\"id\":\"private-" + id + "\"}}");
      }
    }
    values.addAll(List.of("{}", "not JSON"));
    values.add(null);
    String topic = Broker.shared().newTopic(1);
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    for (String value : values) {
      var record = new ProducerRecord<String, String>(topic, value);
      String traceparent = "00-" + traceAt(records.size()) + "-" + PARENT + "-01";
      record.headers().add("traceparent", traceparent.getBytes(UTF_8));
      records.add(record);
    }
    Broker.shared().send(records);
    return topic;
  }

  static String traceAt(long offset) {
    return "%032x".formatted(offset + 1);
  }

  static List<Long> offsetsOfCopies() {
    return IntStream.range(0, DUPLICATES).mapToObj(id -> id * 2L + 1).toList();
  }

  /** Checks that what one group exported tells exactly what was sent. */
  static void assertToldTo(OtlpReceiver receiver, String group) {
    Map<String, String> ours =
        Map.of("messaging.destination.name", TOPIC, "messaging.consumer.group.name", group);
    OUTCOMES.forEach(
        (outcome, count) ->
            assertThat(receiver.total("kafka.dedup.records", with(ours, "dedup.outcome", outcome)))
                .as(outcome)
                .isEqualTo(count));
    assertThat(receiver.total("kafka.dedup.duplicates", with(ours, "dedup.action", "drop")))
        .isEqualTo(DUPLICATES);
    assertThat(receiver.total("kafka.dedup.cache.duration", Map.of("dedup.namespace", group)))
        .isPositive();

    List<OtlpSpan> spans =
        receiver.spans().stream()
            .filter(span -> span.scope().equals("io.kafkadedup"))
            .filter(span -> span.attributes().entrySet().containsAll(ours.entrySet()))
            .toList();
    assertThat(spans).map(Traffic::offsetOf).containsExactlyInAnyOrderElementsOf(offsetsOfCopies());
    for (OtlpSpan span : spans) {
      assertThat(span.traceId()).isEqualTo(traceAt(offsetOf(span)));
      assertThat(span.parentId()).isEqualTo(PARENT);
      assertThat(span.attributes())
          .containsEntry("dedup.first.offset", Long.toString(offsetOf(span) - 1));
    }
    assertThat(spans + " " + receiver.points()).doesNotContain("private-");
  }

  static long offsetOf(OtlpSpan span) {
    return Long.parseLong(span.attributes().get("messaging.kafka.offset"));
  }

  private static Map<String, String> with(Map<String, String> map, String key, String value) {
    Map<String, String> more = new TreeMap<>(map);
    more.put(key, value);
    return more;
  }
}
