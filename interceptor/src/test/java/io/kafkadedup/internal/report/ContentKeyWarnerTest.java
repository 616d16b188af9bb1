package io.kafkadedup.internal.report;

import static ch.qos.logback.classic.Level.WARN;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.gson.Gson;
import com.google.protobuf.Api;
import io.kafkadedup.Deduplicator;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContentKeyWarnerTest extends ReportFixture {
  private static final String BY_CONTENT = "dedup.unique.key=record:content";
  private static final String JSON = "{\"id\":\"secret\",\"unmapped\":1}";

  private long offset;

  record Order(String id) {}

  sealed interface Event {}

  record Paid(long order) implements Event {}

  record Cancelled(long order) implements Event {}

  @ParameterizedTest
  @ValueSource(strings = {"record:content", "record:value", "id+record:content"})
  void anApplicationsClassGetsOneWarningOnTheFirstBatch(String key) {
    DedupPipeline consumer = consumer("dedup.unique.key=" + key);
    Order order = new Gson().fromJson(JSON, Order.class);

    read(consumer, null, order);
    assertThat(logged(WARN))
        .singleElement()
        .asString()
        .contains(key, "topic orders", "only the fields that " + Order.class.getName() + " maps")
        .doesNotContain("secret");
    read(consumer, order);
    assertThat(logged(WARN)).hasSize(1);
  }

  @Test
  void soDoesAListOfThem() {
    read(consumer(BY_CONTENT), List.of(new Order("a")));

    assertThat(logged(WARN)).singleElement().asString().contains(Order.class.getName());
  }

  @Test
  void valuesThatKeepEveryFieldAndKeysThatReadOneGetNone() throws IOException {
    read(
        consumer(BY_CONTENT),
        JSON,
        new ObjectMapper().readTree(JSON),
        new ObjectMapper().readValue(JSON, Map.class),
        Api.newBuilder().setName("a").build());
    read(consumer("dedup.unique.key=id"), new Order("a"));

    assertThat(logged(WARN)).isEmpty();
  }

  @Test
  void aSecondSchemaGetsOneWarning() {
    DedupPipeline consumer = consumer(BY_CONTENT);
    read(consumer, avro("Paid", 1), avro("Paid", 2));
    assertThat(logged(WARN)).isEmpty();

    read(consumer, avro("Cancelled", 3), avro("Shipped", 4));

    assertThat(logged(WARN)).singleElement().asString().contains("come as Paid and Cancelled");
  }

  @Test
  void typesThatCountInTheIdGetNoSuchWarning() {
    read(consumer(BY_CONTENT), new Paid(7), new Cancelled(7));

    assertThat(logged(WARN)).singleElement().asString().contains("only the fields that");
  }

  @Test
  void aDeduplicatorWarnsOfASecondTypeOfIdThatDoesNotCount() {
    try (Deduplicator deduplicator = Deduplicator.create(Map.of("namespace", group))) {
      List<Object> ran = new ArrayList<>();
      for (Object id : List.of("text", 7, new Paid(7), new Cancelled(7), avro("Paid", 7))) {
        deduplicator.once(id, () -> ran.add(id));
      }
      assertThat(ran).hasSize(5);
      assertThat(logged(WARN)).isEmpty();

      deduplicator.once(avro("Cancelled", 8), () -> {});
    }

    assertThat(logged(WARN)).singleElement().asString().contains("come as Paid and Cancelled");
  }

  @Test
  void aWindowOverTimestampsOfZeroSaysWhyRecordsHaveNoId() {
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      records.add(
          new ConsumerRecord<>(
              "orders",
              3,
              i,
              0,
              TimestampType.CREATE_TIME,
              -1,
              -1,
              null,
              JSON,
              new RecordHeaders(),
              Optional.empty()));
    }

    poll(consumer(BY_CONTENT, "dedup.window=10s"), records);

    assertThat(logged(WARN)).singleElement().asString().contains("had no id", "is 0 or seems");
  }

  private static Object avro(String type, long order) {
    return new GenericRecordBuilder(
            SchemaBuilder.record(type).fields().requiredLong("order").endRecord())
        .set("order", order)
        .build();
  }

  private void read(DedupPipeline consumer, Object... values) {
    List<ConsumerRecord<String, Object>> records = new ArrayList<>();
    for (Object value : values) {
      records.add(new ConsumerRecord<>("orders", 3, offset++, null, value));
    }
    poll(consumer, records);
  }
}
