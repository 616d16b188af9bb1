package io.kafkadedup.it.benchmarks;

import io.kafkadedup.it.support.Jvm;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the parts named on the command line, or all. */
public final class Benchmarks {
  static final List<String> JVM =
      List.of(
          "-Xms4g",
          "-Xmx4g",
          "-XX:+AlwaysPreTouch",
          "-Dorg.slf4j.simpleLogger.log.io.kafkadedup=error");

  private interface Part {
    void run() throws Exception;
  }

  private Benchmarks() {}

  public static void main(String[] args) throws Exception {
    Map<String, Part> parts = new LinkedHashMap<>();
    parts.put("json", OnConsumeTables::json);
    parts.put("other-ids", OnConsumeTables::headersAndObjects);
    parts.put("redis", OnConsumeTables::redis);
    parts.put("full", OnConsumeTables::full);
    parts.put("threads", OnConsumeTables::twoThreads);
    parts.put("consumer", RealConsumer::run);
    parts.put("memory", Footprint::run);
    List<String> chosen = args.length == 0 ? List.copyOf(parts.keySet()) : List.of(args);
    if (!parts.keySet().containsAll(chosen)) {
      System.err.println("Usage: it/bench.sh [PART...], where a part is one of " + parts.keySet());
      System.exit(2);
    }
    for (Map.Entry<String, Part> part : parts.entrySet()) {
      if (chosen.contains(part.getKey())) {
        part.getValue().run();
      }
    }
  }

  /** Runs a measurement in a JVM of its own, and prints what it printed. */
  static void fork(Class<?> main, String... args) {
    List<String> arguments = new ArrayList<>(JVM);
    arguments.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    arguments.addAll(List.of(args));
    try (Jvm jvm = new Jvm(arguments)) {
      int status = jvm.awaitExit();
      System.out.print(jvm.output());
      if (status != 0) {
        throw new IllegalStateException(main.getSimpleName() + " failed");
      }
    }
  }
}
