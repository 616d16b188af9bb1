package io.kafkadedup.it.demo;

import io.kafkadedup.it.support.Jars;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.slf4j.Logger;
import org.slf4j.simple.SimpleLogger;

/** One way to start the same unmodified application. */
record Setup(
    String name,
    Map<String, String> environment,
    List<String> jvmOptions,
    List<Path> jars,
    List<String> consumerSettings) {

  static Setup plain() {
    return new Setup("without kafka-dedup", Map.of(), List.of(), List.of(), List.of());
  }

  static Setup interceptor(String key) {
    return new Setup(
        "with the interceptor",
        Map.of(),
        List.of(),
        List.of(Jars.selfContained()),
        List.of("interceptor.classes=io.kafkadedup.DedupInterceptor", "dedup.unique.key=" + key));
  }

  static Setup journal(String key) {
    List<String> settings = new ArrayList<>(interceptor(key).consumerSettings);
    settings.add("dedup.cache.method=kafka");
    return new Setup(
        "with a journal, killed", Map.of(), List.of(), List.of(Jars.selfContained()), settings);
  }

  static Setup agent(String key, Map<String, String> environment) {
    String option =
        "-javaagent:%s=topics=%s,unique.key=%s"
            .formatted(Jars.agent(), Topic.NAME, key.replace(",", "\\,"));
    return new Setup("with the agent", environment, List.of(option), List.of(), List.of());
  }

  static Setup once(String key) {
    String option =
        "-javaagent:%s=once.method=io.kafkadedup.it.plain.Reader#process,namespace=billing,unique.key=%s"
            .formatted(Jars.agent(), key.replace(",", "\\,"));
    return new Setup("with once, evicted", Map.of(), List.of(option), List.of(), List.of());
  }

  /** What a user would add to get from the plain set-up to this one. */
  List<String> additions() {
    List<String> additions = new ArrayList<>(jvmOptions);
    environment.forEach((name, value) -> additions.add(name + "=" + value));
    additions.addAll(consumerSettings);
    return additions;
  }

  /** The arguments of {@code java}, for a new group that reads the whole topic. */
  List<String> arguments(String broker, String group, String... more) {
    List<Path> classPath = new ArrayList<>(jars);
    classPath.add(Jars.root().resolve("it/plain-app/target/plain-app.jar"));
    Stream.of(KafkaConsumer.class, Logger.class, SimpleLogger.class)
        .map(Jars::of)
        .forEach(classPath::add);
    List<String> arguments = new ArrayList<>(jvmOptions);
    arguments.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=error");
    arguments.add("-Dorg.slf4j.simpleLogger.log.io.kafkadedup=info");
    arguments.add("-Dorg.slf4j.simpleLogger.showThreadName=false");
    arguments.addAll(List.of("-cp", Jars.classPath(classPath.toArray(Path[]::new))));
    arguments.add("io.kafkadedup.it.plain.PlainApp");
    arguments.addAll(List.of("bootstrap.servers=" + broker, "group.id=" + group));
    arguments.add("app.topics=" + Topic.NAME);
    arguments.addAll(consumerSettings);
    arguments.addAll(List.of(more));
    return arguments;
  }
}
