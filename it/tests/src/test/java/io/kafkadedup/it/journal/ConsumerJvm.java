package io.kafkadedup.it.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A consumer with a journal, in a JVM of its own. It polls only when a test tells it to, and each
 * method returns when the consumer has done so. Closing this object kills the JVM.
 */
final class ConsumerJvm implements AutoCloseable {
  private static final Pattern LIBRARIES =
      Pattern.compile("(kafka-clients|slf4j-api|slf4j-simple|opentelemetry-(?!proto)).*");

  private final Jvm jvm;
  private int commands;

  /** Does not wait for the JVM to start. Each extra setting is {@code NAME=VALUE}. */
  ConsumerJvm(Orders orders, String... extra) {
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
                "-Dorg.slf4j.simpleLogger.log.io.kafkadedup=info",
                "-cp",
                classPath(),
                ScriptedConsumer.class.getName(),
                orders.topic,
                "dedup.cache.method=kafka"));
    orders.settings(extra).forEach((name, value) -> arguments.add(name + "=" + value));
    jvm = new Jvm(arguments);
  }

  ConsumerJvm assign(int... partitions) {
    run("assign" + IntStream.of(partitions).mapToObj(p -> " " + p).collect(joining()));
    return this;
  }

  ConsumerJvm subscribe() {
    run("subscribe");
    return this;
  }

  /** Gives up its partitions, assigned or subscribed to. The consumer stays open. */
  void unsubscribe() {
    run("unsubscribe");
  }

  /** Polls to the end, and returns the keys that were delivered. A tombstone's has a minus sign. */
  List<String> drain() {
    return run("drain");
  }

  void commit() {
    run("commit");
  }

  List<String> drainAndCommit() {
    List<String> delivered = drain();
    commit();
    return delivered;
  }

  /** Closes the consumer in good order, which waits for the journal's last write. */
  void closeConsumer() {
    run("close");
  }

  /** Each {@code error.type} that {@code kafka.dedup.journal.errors} has counted. */
  List<String> journalErrorTypes() {
    return run("errors");
  }

  List<String> warnings() {
    return log().lines().filter(line -> line.matches(".*(WARN|ERROR) io.kafkadedup.*")).toList();
  }

  String log() {
    return jvm.output().replaceAll("(?m)^(answer|done) .*\\R", "");
  }

  @Override
  public void close() {
    System.out.print(log());
    jvm.close();
  }

  private List<String> run(String command) {
    try {
      jvm.input().write((command + "\n").getBytes(UTF_8));
      jvm.input().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(jvm.output(), e);
    }
    commands++;
    jvm.awaitOutput("done " + commands + ".");
    String prefix = "answer " + commands + ": ";
    String output = jvm.output();
    int start = output.indexOf(prefix) + prefix.length();
    String answer = output.substring(start, output.indexOf('\n', start)).strip();
    return answer.isEmpty() ? List.of() : List.of(answer.split(" ", -1));
  }

  private static String classPath() {
    Stream<Path> libraries =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .map(Path::of)
            .filter(entry -> LIBRARIES.matcher(entry.getFileName().toString()).matches());
    return Jars.classPath(
        Stream.concat(Stream.of(Jars.selfContained(), Jars.of(ScriptedConsumer.class)), libraries)
            .toArray(Path[]::new));
  }
}
