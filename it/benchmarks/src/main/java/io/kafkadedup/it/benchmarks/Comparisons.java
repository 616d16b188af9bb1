package io.kafkadedup.it.benchmarks;

import static io.kafkadedup.it.benchmarks.Subject.BASELINE;
import static io.kafkadedup.it.benchmarks.Subject.CAMEL;
import static io.kafkadedup.it.benchmarks.Subject.COMPACT;
import static io.kafkadedup.it.benchmarks.Subject.IN_MEMORY;
import static io.kafkadedup.it.benchmarks.Subject.PLAIN;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.RedisCluster;
import io.kafkadedup.it.support.RedisProxy;
import io.kafkadedup.it.support.RedisServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Stream;

/** Who races whom, on which records. Each method is a part of the benchmark. */
final class Comparisons {
  private static final Race DIRECT = new Race(2, 30, false);
  private static final Race THROUGH_KAFKA = new Race(2, 15, true);
  private static final List<Subject> LOCAL = List.of(BASELINE, IN_MEMORY, COMPACT);

  private Comparisons() {}

  static Table consumer() {
    Table table = new Table("Records");
    try (Broker broker = new Broker();
        RedisServer redis = new RedisServer()) {
      for (Shape shape : List.of(Shape.FIRST, Shape.THIRD_TEXT, Shape.LAST)) {
        String topic = RealConsumer.fill(broker, shape);
        redis.call("FLUSHALL");
        List<Subject> subjects =
            Stream.of(
                    PLAIN,
                    BASELINE.givenOneIn(8),
                    IN_MEMORY,
                    COMPACT,
                    onRedis(redis.uri()).givenOneIn(8))
                .map(subject -> subject.with("broker", broker.address()).with("topic", topic))
                .toList();
        THROUGH_KAFKA.run(table, shape.title, shape, subjects);
      }
    }
    return table;
  }

  static Table json() {
    Table table = new Table("Records");
    for (Shape shape :
        List.of(
            Shape.FIRST, Shape.THIRD, Shape.THIRD_TEXT, Shape.LAST, Shape.LAST_TEXT, Shape.FLAT)) {
      List<Subject> subjects = new ArrayList<>(List.of(BASELINE.givenOneIn(4), IN_MEMORY, COMPACT));
      if (shape == Shape.THIRD_TEXT) {
        subjects.add(CAMEL.givenOneIn(4));
      }
      DIRECT.run(table, shape.title, shape, subjects);
    }
    return table;
  }

  static Table otherIds() {
    Table table = new Table("The id is");
    for (Shape shape : EnumSet.range(Shape.HEADER, Shape.AVRO)) {
      DIRECT.run(table, shape.title, shape, LOCAL);
    }
    DIRECT.run(
        table,
        Shape.CONTENT.title,
        Shape.CONTENT,
        LOCAL.stream().map(subject -> subject.givenOneIn(8)).toList());
    DIRECT.run(
        table,
        "A header, with two threads on one cache",
        Shape.HEADER,
        LOCAL.stream().map(subject -> subject.named().with("pair", true)).toList());
    return table;
  }

  static Table redis() {
    Table table = new Table("Records");
    try (RedisServer redis = new RedisServer();
        RedisProxy distant = new RedisProxy(redis);
        RedisCluster cluster = new RedisCluster()) {
      Subject baseline = Subject.of("Baseline on Redis", "set-nx");
      for (Shape shape : List.of(Shape.FIRST, Shape.LAST)) {
        DIRECT.run(
            table,
            shape.title,
            shape,
            List.of(
                baseline.with("dedup.redis.uri", redis.uri()).givenOneIn(40),
                onRedis(redis.uri()).givenOneIn(4),
                onRedis(cluster.uri())
                    .with("dedup.redis.cluster", true)
                    .titled("`redis`, Cluster of three")
                    .givenOneIn(20)));
        redis.call("FLUSHALL");
      }
      distant.delay(Duration.ofMillis(1));
      new Race(1, 10, false)
          .run(
              table,
              Shape.LAST.title + ", Redis 1 ms away",
              Shape.LAST,
              List.of(
                  baseline.with("dedup.redis.uri", distant.uri()).givenOneIn(400),
                  onRedis(distant.uri()).givenOneIn(8)));
    }
    return table;
  }

  /**
   * This build beside another. The first rows use {@code compact}, which hides least of a change.
   */
  static Table against(Path jar) {
    Table table = new Table("Records");
    for (Shape shape : List.of(Shape.FIRST, Shape.FIRST_TEXT, Shape.LAST, Shape.HEADER)) {
      against(jar, table, shape.title, shape, COMPACT);
    }
    against(jar, table, Shape.CONTENT.title, Shape.CONTENT, COMPACT.givenOneIn(8));
    against(jar, table, "A header, `in_memory`", Shape.HEADER, IN_MEMORY);
    try (RedisServer redis = new RedisServer()) {
      against(jar, table, "A header, `redis`", Shape.HEADER, onRedis(redis.uri()).givenOneIn(4));
    }
    return table;
  }

  private static void against(Path jar, Table table, String title, Shape shape, Subject subject) {
    new Race(3, 30, false)
        .run(
            table,
            title,
            shape,
            List.of(
                subject.with("jar", jar).titled("The other build"), subject.titled("This build")));
  }

  private static Subject onRedis(String uri) {
    return Subject.ours("redis")
        .named()
        .with("dedup.redis.uri", uri)
        .with("dedup.redis.timeout", "10s");
  }
}
