package io.kafkadedup.it.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;

/** Seeded orders with UUID ids. Every tenth is a copy of one of the last 20,000. */
final class Workload {
  static final String TOPIC = "orders";
  static final int POLL = 500;
  static final int RECORDS = 600_000;

  private static final int COPY_WINDOW = 20_000;
  private static final int JSON_BYTES = 1024;
  private static final String FIELDS = fields();

  /** Where the id is. */
  enum Shape {
    FIRST("id"),
    LAST("id"),
    HEADER("header:id"),
    OBJECT("id");

    final String uniqueKey;

    Shape(String uniqueKey) {
      this.uniqueKey = uniqueKey;
    }
  }

  /** What a deserializer of objects would give. */
  public record Order(String id, long amount) {}

  private final Random random;
  private final int partition;
  private final List<String> recent = new ArrayList<>();
  private long offset;
  private long distinct;

  /** Different partitions have different ids. */
  Workload(int partition) {
    this.random = new Random(partition);
    this.partition = partition;
  }

  static int distinctAmong(int records) {
    return records - records / 10;
  }

  String nextId() {
    if (++offset % 10 == 0) {
      return recent.get(random.nextInt(recent.size()));
    }
    String id = new UUID(random.nextLong(), random.nextLong()).toString();
    if (recent.size() < COPY_WINDOW) {
      recent.add(id);
    } else {
      recent.set((int) (distinct % COPY_WINDOW), id);
    }
    distinct++;
    return id;
  }

  List<ConsumerRecords<Object, Object>> nextPolls(Shape shape, int records) {
    List<ConsumerRecords<Object, Object>> polls = new ArrayList<>();
    for (int i = 0; i < records; i += POLL) {
      polls.add(nextPoll(shape));
    }
    return polls;
  }

  ConsumerRecords<Object, Object> nextPoll(Shape shape) {
    List<ConsumerRecord<Object, Object>> records = new ArrayList<>(POLL);
    for (int i = 0; i < POLL; i++) {
      long at = offset;
      String id = nextId();
      Object value =
          switch (shape) {
            case FIRST, LAST -> json(shape, id);
            // Nobody reads this value.
            case HEADER -> FIELDS;
            case OBJECT -> new Order(new String(id.toCharArray()), at);
          };
      var record = new ConsumerRecord<Object, Object>(TOPIC, partition, at, null, value);
      if (shape == Shape.HEADER) {
        record.headers().add("id", id.getBytes(UTF_8));
      }
      records.add(record);
    }
    return new ConsumerRecords<>(Map.of(new TopicPartition(TOPIC, partition), records), Map.of());
  }

  static byte[] json(Shape shape, String id) {
    String field = "\"id\":\"" + id + "\"";
    return ("{" + (shape == Shape.LAST ? FIELDS + "," + field : field + "," + FIELDS) + "}")
        .getBytes(UTF_8);
  }

  /** A customer, eight items and a note that fills the record up: 51 fields with the id. */
  private static String fields() {
    StringBuilder json =
        new StringBuilder(
            "\"createdAt\":\"2026-01-15T10:15:30Z\",\"status\":\"CONFIRMED\",\"currency\":\"EUR\","
                + "\"total\":1249.50,\"customer\":{\"number\":48213,\"tier\":\"gold\","
                + "\"country\":\"NL\"},\"items\":[");
    for (int i = 0; i < 8; i++) {
      json.append(i == 0 ? "" : ",")
          .append("{\"sku\":\"SKU-10000" + i + "\",\"name\":\"Stainless steel part, size " + i)
          .append("\",\"quantity\":" + (i + 1) + ",\"price\":19.99,\"gift\":false}");
    }
    json.append("],\"note\":\"");
    int withId = json.length() + "\"{},\"id\":\"\"".length() + 36;
    return json.append("n".repeat(Math.max(0, JSON_BYTES - withId))).append('"').toString();
  }
}
