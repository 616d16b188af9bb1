package io.kafkadedup.it.rule;

import static io.kafkadedup.it.rule.Protocol.CONSUMER;
import static io.kafkadedup.it.rule.Protocol.COOPERATIVE;
import static io.kafkadedup.it.rule.Protocol.EAGER;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.assertj.core.api.Assertions;
import org.awaitility.Awaitility;
import org.hamcrest.Matcher;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.slf4j.Logger;
import org.slf4j.simple.SimpleLogger;

/** The {@link Scenarios} on a real broker, in one JVM for each client and protocol. */
class ScenariosIT {
  private static final Path NEWEST = Jars.of(KafkaConsumer.class);
  private static final List<String> ALL_CACHES = List.of("redis", "kafka", "in_memory");

  @AutoClose private static final RedisServer REDIS = new RedisServer();

  @TestFactory
  Stream<DynamicTest> theOldestClient() {
    return run(client("2.0.1"), EAGER, "redis");
  }

  @TestFactory
  @Tag("full")
  Stream<DynamicTest> theNewestClientWithEagerRebalances() {
    return run(NEWEST, EAGER);
  }

  @TestFactory
  Stream<DynamicTest> theNewestClientWithCooperativeRebalances() {
    return run(NEWEST, COOPERATIVE, "redis", "in_memory");
  }

  @TestFactory
  Stream<DynamicTest> theNewestClientWithTheNewProtocol() {
    return run(NEWEST, CONSUMER, "kafka", "in_memory");
  }

  @TestFactory
  @Tag("full")
  Stream<DynamicTest> anOlderClientWithTheNewProtocol() {
    return run(client("3.9.1"), CONSUMER);
  }

  /** Under -Pfull, it runs on all caches. */
  private static Stream<DynamicTest> run(Path client, Protocol protocol, String... quickCaches) {
    List<String> caches = Boolean.getBoolean("dedup.full") ? ALL_CACHES : List.of(quickCaches);
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
                "-Dorg.slf4j.simpleLogger.log.io.kafkadedup=info",
                "-Dorg.slf4j.simpleLogger.log.io.kafkadedup.internal.rule=debug",
                "-cp",
                classPath(client),
                ScenarioApp.class.getName(),
                Broker.shared().address(),
                REDIS.uri(),
                protocol.name()));
    arguments.addAll(caches);
    Jvm jvm = new Jvm(arguments);
    return ScenarioApp.runs(protocol, caches).stream()
        .map(run -> dynamicTest(run.name(), () -> awaitSuccess(jvm, run.name())))
        .onClose(jvm::close);
  }

  /** A failure shows the run's log, in which the rule says why each copy passed. */
  private static void awaitSuccess(Jvm jvm, String run) {
    jvm.awaitOutput(run + " ended ");
    String output = jvm.output();
    if (!output.contains(run + " ended well")) {
      String prefix = "[" + run + "]";
      fail(
          output
              .lines()
              .filter(line -> line.startsWith(prefix))
              .map(line -> line.substring(prefix.length()))
              .collect(joining("\n", run + "\n", "")));
    }
  }

  private static Path client(String version) {
    return Jars.root().resolve("it/tests/target/jars/kafka-clients-" + version + ".jar");
  }

  private static String classPath(Path client) {
    return Jars.classPath(
        client,
        Jars.selfContained(),
        Jars.of(ScenarioApp.class),
        Jars.of(Logger.class),
        Jars.of(SimpleLogger.class),
        Jars.of(Assertions.class),
        Jars.of(Awaitility.class),
        Jars.of(Matcher.class));
  }
}
