package io.kafkadedup.it.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;

/** Runs {@link OnConsume} in JMH, and prints a line for each case. */
final class OnConsumeTables {
  private static final List<String> LOCAL = List.of("in_memory", "compact");

  private OnConsumeTables() {}

  static void json() throws RunnerException {
    shapes("FIRST", "LAST");
  }

  static void headersAndObjects() throws RunnerException {
    shapes("HEADER", "OBJECT");
  }

  private static void shapes(String... shapes) throws RunnerException {
    for (String shape : shapes) {
      compare("id: " + shape, Map.of("shape", shape), "baseline", "camel", "in_memory", "compact");
    }
  }

  static void redis() throws RunnerException {
    for (String shape : List.of("FIRST", "LAST")) {
      compare("Redis, id: " + shape, Map.of("shape", shape), "baseline-redis", "redis");
    }
    compare("Redis behind 1 ms", Map.of(), "baseline-redis+1ms", "redis+1ms");
  }

  static void full() throws RunnerException {
    for (String ids : List.of("1000000", "10000000")) {
      System.out.println("Full and evicting at " + ids + " ids, id: FIRST");
      for (String cache : LOCAL) {
        System.out.println(measure(cache, Map.of("maxIds", ids, "held", ids), 1));
      }
    }
  }

  static void twoThreads() throws RunnerException {
    System.out.println("Two threads on one cache, id: FIRST; time for a record of either");
    for (String cache : LOCAL) {
      System.out.println(measure(cache, Map.of("records", "300000"), 2));
    }
  }

  private static void compare(String title, Map<String, String> parameters, String... subjects)
      throws RunnerException {
    System.out.println(title);
    double baseline = 0;
    for (String subject : subjects) {
      Figures figures = measure(subject, parameters, 1);
      baseline = baseline == 0 ? figures.nanos : baseline;
      System.out.printf("%s %6.1f times the baseline%n", figures, baseline / figures.nanos);
    }
  }

  private record Figures(String subject, double nanos, double least, double most, double bytes) {
    @Override
    public String toString() {
      return "  %-20s %9.0f ns a record (quartiles %.0f to %.0f), %5.0f bytes allocated"
          .formatted(subject, nanos, least, most, bytes);
    }
  }

  private static Figures measure(String subject, Map<String, String> given, int threads)
      throws RunnerException {
    Map<String, String> parameters = new HashMap<>(given);
    parameters.put("subject", subject);
    int fewer = subject.endsWith("+1ms") ? 2_000 : 30_000;
    parameters.putIfAbsent(
        "records", "" + (subject.startsWith("baseline-redis") ? fewer : Workload.RECORDS));
    boolean quick = LOCAL.contains(subject);
    int shots = quick ? 7 : 3;
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(OnConsume.class.getName())
            .forks(1)
            .threads(threads)
            .warmupIterations(quick ? 3 : 1)
            .measurementIterations(shots)
            .jvmArgs(Benchmarks.JVM.toArray(String[]::new))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    parameters.forEach(options::param);
    RunResult result = new Runner(options.build()).runSingle();
    double records = Double.parseDouble(parameters.getOrDefault("records", "")) * threads;
    Statistics seconds = result.getPrimaryResult().getStatistics();
    double scale = 1e9 / records;
    return new Figures(
        subject,
        seconds.getPercentile(50) * scale,
        seconds.getPercentile(25) * scale,
        seconds.getPercentile(75) * scale,
        requireNonNull(result.getSecondaryResults().get("bytes")).getScore() / shots / records);
  }
}
