package io.kafkadedup.it.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.it.support.Broker;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Times a new JVM from its launch to its consumer's first record, in turn without and with the
 * agent. The one argument is the number of rounds. {@code DEDUP_*} variables reach the agent.
 */
public final class StartupBenchmark {
  private static final int WARM_UP_ROUNDS = 2;

  private StartupBenchmark() {}

  public static void main(String[] arguments) throws IOException {
    int rounds = arguments.length == 0 ? 21 : Integer.parseInt(arguments[0]);
    long[] without = new long[rounds];
    long[] with = new long[rounds];
    try (Broker broker = new Broker()) {
      broker.createTopic(Topic.NAME, 1, Map.of());
      broker.send(Topic.NAME, "{\"order\":{\"id\":1}}");
      for (int round = -WARM_UP_ROUNDS; round < rounds; round++) {
        without[Math.max(0, round)] = millisToFirstRecord(broker, Setup.plain());
        with[Math.max(0, round)] = millisToFirstRecord(broker, Setup.agent("order.id", Map.of()));
      }
    }
    long before = report("without the agent", without);
    long after = report("with the agent", with);
    System.out.printf("The agent adds %d ms (medians of %d rounds).%n", after - before, rounds);
  }

  private static long millisToFirstRecord(Broker broker, Setup setup) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(setup.arguments(broker.address(), Broker.unique("startup")));
    long start = System.nanoTime();
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try (BufferedReader output = process.inputReader(UTF_8)) {
      List<String> log = output.lines().takeWhile(line -> !line.startsWith("record ")).toList();
      long millis = (System.nanoTime() - start) / 1_000_000;
      boolean filtered = log.stream().anyMatch(line -> line.contains(" is filtered"));
      if (process.onExit().join().exitValue() != 0 || filtered == setup.jvmOptions().isEmpty()) {
        throw new IllegalStateException("The run " + setup.name() + " went wrong: " + log);
      }
      return millis;
    } finally {
      process.destroyForcibly();
    }
  }

  private static long report(String name, long[] millis) {
    Arrays.sort(millis);
    long median = millis[millis.length / 2];
    System.out.printf(
        "%-18s median %d ms, from %d to %d%n", name, median, millis[0], millis[millis.length - 1]);
    return median;
  }
}
