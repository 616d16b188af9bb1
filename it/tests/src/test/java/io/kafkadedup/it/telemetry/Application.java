package io.kafkadedup.it.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.plain.PlainApp;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.slf4j.Logger;
import org.slf4j.simple.SimpleLogger;

/** A forked application that reads {@link Traffic} in a new group, and has no OpenTelemetry. */
final class Application {
  static final String AGENT =
      "-javaagent:" + Jars.agent() + "=topics=" + Traffic.TOPIC + ",unique.key=" + Traffic.KEY;
  static final List<Path> OLD_API =
      List.of(jar("opentelemetry-api-1.31.0"), jar("opentelemetry-context-1.31.0"));

  final String group = Broker.unique("group");
  final Map<String, String> environment = new HashMap<>();
  final List<String> options =
      new ArrayList<>(
          List.of(
              "-XX:TieredStopAtLevel=1",
              "-XX:+UseSerialGC",
              "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn"));
  final List<Path> classPath =
      new ArrayList<>(
          List.of(
              Jars.of(PlainApp.class),
              Jars.of(Application.class),
              Jars.of(KafkaConsumer.class),
              Jars.of(Logger.class),
              Jars.of(SimpleLogger.class)));
  final List<String> settings =
      new ArrayList<>(
          List.of(
              "bootstrap.servers=" + Broker.shared().address(),
              "group.id=" + group,
              "max.poll.records=25",
              "app.topics=" + Traffic.TOPIC));

  static Path jar(String name) {
    return Jars.root().resolve("it/tests/target/jars/" + name + ".jar");
  }

  /** Names the interceptor in the consumer's settings, in place of the agent. */
  void useSelfContainedJar() {
    classPath.add(Jars.selfContained());
    settings.add("interceptor.classes=io.kafkadedup.DedupInterceptor");
    settings.add("dedup.unique.key=" + Traffic.KEY);
  }

  Jvm start(Class<?> main) {
    List<String> arguments = new ArrayList<>(options);
    arguments.addAll(
        List.of("-cp", Jars.classPath(classPath.toArray(Path[]::new)), main.getName()));
    arguments.addAll(settings);
    return new Jvm(Path.of(System.getProperty("java.home")), environment, arguments);
  }

  /**
   * Checks that it ends by itself, having been given all but the copies, and returns its output.
   */
  String run(Class<?> main) {
    try (Jvm jvm = start(main)) {
      int exitCode = jvm.awaitExit();
      String output = jvm.output();
      assertThat(exitCode).as(output).isZero();
      assertThat(output.lines().filter(line -> line.startsWith("record ")))
          .as(output)
          .hasSize(Traffic.DELIVERED);
      return output;
    }
  }
}
