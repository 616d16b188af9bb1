package io.kafkadedup.it.benchmarks;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Runs the parts named on the command line, or all, and prints a table for each. */
public final class Benchmarks {
  private Benchmarks() {}

  private static Map<String, Supplier<Table>> parts() {
    Map<String, Supplier<Table>> parts = new LinkedHashMap<>();
    parts.put("consumer", Comparisons::consumer);
    parts.put("json", Comparisons::json);
    parts.put("other-ids", Comparisons::otherIds);
    parts.put("redis", Comparisons::redis);
    parts.put("journal", JournalRaces::throughput);
    parts.put("journal-costs", JournalRaces::costs);
    parts.put("once", OnceListenerRaces::table);
    parts.put("memory", Footprint::table);
    return parts;
  }

  public static void main(String[] args) throws Exception {
    if (args.length == 2 && args[0].equals("--against") && Files.exists(Path.of(args[1]))) {
      System.out.println(Comparisons.against(Path.of(args[1])).markdown());
      return;
    }
    Map<String, Supplier<Table>> parts = parts();
    List<String> chosen = new ArrayList<>(List.of(args));
    boolean write = chosen.remove("--write");
    if (!parts.keySet().containsAll(chosen)) {
      System.err.println("Usage: it/bench.sh [--write] [PART...], of " + parts.keySet());
      System.err.println("   or: it/bench.sh --against JAR, an existing jar of another build");
      System.exit(2);
    }
    for (Map.Entry<String, Supplier<Table>> part : parts.entrySet()) {
      if (chosen.isEmpty() || chosen.contains(part.getKey())) {
        Instant start = Instant.now();
        Table table = part.getValue().get();
        Race.dismiss();
        long seconds = Duration.between(start, Instant.now()).toSeconds();
        System.err.println("  " + part.getKey() + " took " + seconds + " s");
        System.out.println(Page.section(part.getKey(), table) + "\n");
        if (write) {
          Page.write(part.getKey(), table);
        }
      }
    }
  }
}
