package io.kafkadedup.it.demo;

import static java.lang.Integer.parseInt;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jvm;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The input on a broker, dealt out over the partitions in turn so that copies land apart. */
final class Topic {
  static final String NAME = "orders";
  private static final int PARTITIONS = 3;

  private final Broker broker;
  private final Input input;

  Topic(Broker broker, Input input) {
    this.broker = broker;
    this.input = input;
    broker.createTopic(NAME, PARTITIONS, Map.of());
    List<String> values = input.values();
    long start = System.currentTimeMillis() - values.size();
    broker.send(
        IntStream.range(0, values.size())
            .mapToObj(
                i ->
                    new ProducerRecord<String, String>(
                        NAME, i % PARTITIONS, start + i, null, values.get(i)))
            .toList());
  }

  /** Runs the application, which fails once in the middle of a batch, and shows what it logs. */
  Reading read(Setup setup) {
    // Early enough to be reached, however many records are dropped.
    long failAt = (input.ids().stream().distinct().count() + 2) / 3;
    return run(setup, "app.fail.at=" + failAt);
  }

  /**
   * The application takes too long over a batch, so its commit fails and Kafka delivers it again.
   */
  Reading readSlowly(Setup setup) {
    return run(
        setup, "max.poll.interval.ms=1000", "heartbeat.interval.ms=100", "app.stall.ms=1500");
  }

  private Reading run(Setup setup, String... settings) {
    System.out.println("\nReading " + setup.name() + " ...");
    setup.additions().forEach(addition -> System.out.println("  + " + addition));
    List<String> arguments = setup.arguments(broker.address(), Broker.unique("demo"), settings);
    Path javaHome = Path.of(System.getProperty("java.home"));
    try (Jvm application = new Jvm(javaHome, setup.environment(), arguments)) {
      if (application.awaitExit() != 0) {
        throw new IllegalStateException("The application failed:\n" + application.output());
      }
      return Reading.count(setup.name(), input, handled(application.output()));
    }
  }

  private static List<Integer> handled(String output) {
    List<Integer> handled = new ArrayList<>();
    for (String line : output.lines().toList()) {
      String[] words = line.split(" ", 5);
      switch (words[0]) {
        case "record" -> handled.add(parseInt(words[3]) * PARTITIONS + parseInt(words[2]));
        case "failed" ->
            System.out.printf(
                "  The application fails on %s-%s@%s, and seeks back.%n",
                words[1], words[2], words[3]);
        case "evicted" ->
            System.out.println(
                "  It exceeds max.poll.interval.ms, and Kafka delivers the batch again.");
        case "started", "done" -> {}
        default -> System.out.println("  " + line);
      }
    }
    return handled;
  }
}
