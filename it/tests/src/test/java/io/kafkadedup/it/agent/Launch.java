package io.kafkadedup.it.agent;

import io.kafkadedup.it.agent.apps.Container;
import io.kafkadedup.it.plain.PlainApp;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.slf4j.Logger;
import org.slf4j.simple.SimpleLogger;

/** The command line of an application that has nothing of kafka-dedup on its class path. */
final class Launch {
  static final Path KAFKA = Jars.of(KafkaConsumer.class);
  static final Path SLF4J = Jars.of(Logger.class);
  static final Path BINDING = Jars.of(SimpleLogger.class);
  static final Path PLAIN_APP = Jars.of(PlainApp.class);
  static final Path TEST_CLASSES = Jars.of(Launch.class);

  private final List<String> options =
      new ArrayList<>(
          List.of(
              "-XX:TieredStopAtLevel=1",
              "-XX:+UseSerialGC",
              "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
              "-Dorg.slf4j.simpleLogger.log.io.kafkadedup=info"));
  private final List<Path> classPath = new ArrayList<>(List.of(PLAIN_APP, KAFKA, SLF4J, BINDING));
  private final Map<String, String> environment = new HashMap<>();
  private Path jdk = thisJdk();

  /** This JDK and, under -Pfull, the newest that is installed. */
  static Stream<Path> jdks() {
    return Boolean.getBoolean("dedup.full")
        ? Stream.of(thisJdk(), Jdk.newest().home()).distinct()
        : Stream.of(thisJdk());
  }

  /** A jar that the build has copied. */
  static Path jar(String name) {
    return Jars.root().resolve("it/tests/target/jars/" + name + ".jar");
  }

  /** All the third-party jars that the tests have: Kafka's tools, Streams, Jackson, Netty. */
  static Path[] thirdPartyJars() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .map(Path::of)
        .filter(entry -> !entry.startsWith(Jars.root()))
        .toArray(Path[]::new);
  }

  Launch agent(String arguments) {
    return option("-javaagent:" + Jars.agent() + (arguments.isEmpty() ? "" : "=" + arguments));
  }

  Launch option(String option) {
    options.add(option);
    return this;
  }

  Launch variable(String name, String value) {
    environment.put(name, value);
    return this;
  }

  Launch on(Path javaHome) {
    jdk = javaHome;
    return this;
  }

  Launch with(Path... entries) {
    classPath.addAll(List.of(entries));
    return this;
  }

  Launch without(Path... entries) {
    classPath.removeAll(List.of(entries));
    return this;
  }

  /** Runs {@link PlainApp} on the topic, in a new group unless the arguments name one. */
  Run read(String topic, String... arguments) {
    return run(PlainApp.class.getName(), plainArguments(topic, arguments));
  }

  /** The same, with the whole class path in a loader that a {@link Container} then closes. */
  Run readInContainer(String topic) {
    List<String> arguments = new ArrayList<>(plainArguments(topic));
    arguments.add(0, Jars.classPath(classPath.toArray(Path[]::new)));
    classPath.clear();
    return with(TEST_CLASSES).run(Container.class.getName(), arguments);
  }

  private static List<String> plainArguments(String topic, String... more) {
    return Stream.concat(
            Stream.of(
                "bootstrap.servers=" + Broker.shared().address(),
                "group.id=" + Broker.unique("group"),
                "app.topics=" + topic),
            Stream.of(more))
        .toList();
  }

  /** Waits for the JVM to end by itself. */
  Run run(String mainClass, List<String> arguments) {
    List<String> main = List.of("-cp", Jars.classPath(classPath.toArray(Path[]::new)), mainClass);
    try (Jvm jvm = start(Stream.concat(main.stream(), arguments.stream()).toList())) {
      return new Run(jvm.awaitExit(), jvm.output());
    }
  }

  Jvm start(List<String> arguments) {
    return new Jvm(jdk, environment, Stream.concat(options.stream(), arguments.stream()).toList());
  }

  private static Path thisJdk() {
    return Path.of(System.getProperty("java.home"));
  }
}
