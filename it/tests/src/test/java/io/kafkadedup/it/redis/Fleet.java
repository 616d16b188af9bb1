package io.kafkadedup.it.redis;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.slf4j.Logger;
import org.slf4j.simple.SimpleLogger;

/**
 * Forked {@link LedgerConsumer}s of one group, with the self-contained jar. A record's key is its
 * id, and its value a number that no other record has.
 */
public final class Fleet implements AutoCloseable {
  public final String group = Broker.unique("fleet");

  private final Scratch ledgers = new Scratch("ledgers");
  private final Path outage = ledgers.path().resolve("outage");
  private final Map<Jvm, Path> members = new LinkedHashMap<>();
  private final Map<String, Object> settings;
  private final List<String> jvmOptions =
      new ArrayList<>(List.of("-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));

  /** On the default cache, unless a member's settings choose another. */
  public Fleet(String topic) {
    this(Broker.shared(), topic);
  }

  public Fleet(Broker broker, String topic) {
    settings = broker.consumerSettings(group);
    settings.put("app.topic", topic);
    settings.put("app.outage", outage);
    settings.put("interceptor.classes", "io.kafkadedup.DedupInterceptor");
    settings.put("dedup.unique.key", "record:key");
  }

  public Fleet(String topic, String redisUri) {
    this(topic);
    settings.put("dedup.cache.method", "redis");
    settings.put("dedup.redis.uri", redisUri);
    settings.put("dedup.redis.timeout", "30s");
  }

  /** While it is down, the application fails on every record and seeks back to it. */
  public void setApplicationDown(boolean down) {
    try {
      if (down) {
        Files.createFile(outage);
      } else {
        Files.delete(outage);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Members that start from now on log why they deliver a copy whose id they know. */
  public void logReasons() {
    jvmOptions.add("-Dorg.slf4j.simpleLogger.log.io.kafkadedup.internal.rule=debug");
  }

  /** What the living and the dead have logged. */
  public Stream<String> logLines() {
    return members.keySet().stream().flatMap(member -> member.output().lines());
  }

  /** Starts a member that waits for {@link #signal}. Each setting is {@code NAME=VALUE}. */
  public Jvm prepare(String... more) {
    Path ledger = ledgers.path().resolve(String.valueOf(members.size()));
    List<String> arguments = new ArrayList<>(jvmOptions);
    arguments.addAll(List.of("-cp", classPath(Jars.selfContained())));
    arguments.addAll(List.of(LedgerConsumer.class.getName(), "app.ledger=" + ledger));
    settings.forEach((name, value) -> arguments.add(name + "=" + value));
    arguments.addAll(List.of(more));
    Jvm member = new Jvm(arguments);
    members.put(member, ledger);
    return member;
  }

  public Jvm start(String... more) {
    Jvm member = prepare(more);
    signal(member);
    return member;
  }

  /** The first signal starts a member, and the second makes it leave. */
  public static void signal(Jvm member) {
    try {
      member.input().write('\n');
      member.input().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void awaitSuccess(Jvm member) {
    assertThat(member.awaitExit()).as(member.output()).isZero();
  }

  /** How often a record has been handled so far, by the living and the dead. */
  public long handledCount() {
    return members.values().stream().mapToLong(file -> file.toFile().length() / 4).sum();
  }

  /** The numbers of the records that were handled, as often as they were. */
  public IntStream handled() {
    return entries().map(entry -> entry < 0 ? ~entry : entry);
  }

  /** The same, without those in batches that Redis failed. */
  public IntStream handledAfterACheck() {
    return entries().filter(entry -> entry >= 0);
  }

  private IntStream entries() {
    return members.values().stream().filter(Files::exists).flatMapToInt(Fleet::read);
  }

  @Override
  public void close() {
    members.keySet().forEach(Jvm::close);
    ledgers.close();
  }

  /** These tests, Kafka and a logger, and then the given jars. */
  static String classPath(Path... jars) {
    List<Path> all = new ArrayList<>();
    for (Class<?> type :
        List.of(Fleet.class, KafkaConsumer.class, Logger.class, SimpleLogger.class)) {
      all.add(Jars.of(type));
    }
    all.addAll(List.of(jars));
    return Jars.classPath(all.toArray(Path[]::new));
  }

  private static IntStream read(Path ledger) {
    try {
      IntBuffer numbers = ByteBuffer.wrap(Files.readAllBytes(ledger)).asIntBuffer();
      return IntStream.range(0, numbers.limit()).map(numbers::get);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
