package io.kafkadedup.internal.config;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The frameworks that poll while the application still works on earlier records. Few leave a trace
 * in a consumer's settings, and being on the class path says nothing about one consumer, so each is
 * recognised by its classes on the call stack.
 */
public enum ConsumerFramework {
  BEAM("Beam", "org.apache.beam.sdk.io.kafka."),
  CONNECT("Kafka Connect", "org.apache.kafka.connect.runtime."),
  FLINK("Flink", "org.apache.flink.connector.kafka.", "org.apache.flink.streaming.connectors."),
  PARALLEL_CONSUMER("Parallel Consumer", "io.confluent.parallelconsumer."),
  PEKKO("Pekko or Akka", "org.apache.pekko.kafka.", "akka.kafka."),
  REACTOR("Reactor Kafka", "reactor.kafka."),
  SMALLRYE("SmallRye Reactive Messaging", "io.smallrye.reactive.messaging.kafka."),
  SPARK("Spark", "org.apache.spark.sql.kafka010.", "org.apache.spark.streaming.kafka010."),
  STREAMS("Kafka Streams", "org.apache.kafka.streams."),
  VERTX("Vert.x", "io.vertx.kafka.client.");

  public final String title;

  @SuppressWarnings("ImmutableEnumChecker") // List.of
  private final List<String> packages;

  ConsumerFramework(String title, String... packages) {
    this.title = title;
    this.packages = List.of(packages);
  }

  /** The innermost one on this thread's stack, or null. */
  public static @Nullable ConsumerFramework calling() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.map(frame -> of(frame.getClassName())).filter(Objects::nonNull).findFirst())
        .orElse(null);
  }

  private static @Nullable ConsumerFramework of(String className) {
    return Arrays.stream(values())
        .filter(framework -> framework.packages.stream().anyMatch(className::startsWith))
        .findFirst()
        .orElse(null);
  }
}
