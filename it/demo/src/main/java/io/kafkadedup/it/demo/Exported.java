package io.kafkadedup.it.demo;

import io.kafkadedup.it.support.OtlpPoint;
import io.kafkadedup.it.support.OtlpReceiver;
import io.kafkadedup.it.support.OtlpSpan;
import java.util.List;
import java.util.Map;

/** Shows what a collector has received. */
final class Exported {
  private static final List<String> SHOWN = List.of("dedup.outcome", "dedup.action", "error.type");

  private Exported() {}

  static void print(OtlpReceiver collector) {
    System.out.println(
        "\nMetrics that the agent exported over OTLP (what the seek reread is counted again):");
    collector.points().stream()
        .filter(point -> point.metric().startsWith("kafka.dedup."))
        .map(point -> "  %-48s %9d".formatted(series(point), point.value()))
        .sorted()
        .forEach(System.out::println);
    List<OtlpSpan> spans = collector.spans();
    if (!spans.isEmpty()) {
      Map<String, String> first = spans.get(0).attributes();
      System.out.printf(
          "Spans of duplicates, at a capped rate: %d. The first: %s-%s@%s repeats %s-%s@%s.%n",
          spans.size(),
          first.get("messaging.destination.name"),
          first.get("messaging.destination.partition.id"),
          first.get("messaging.kafka.offset"),
          first.get("dedup.first.topic"),
          first.get("dedup.first.partition"),
          first.get("dedup.first.offset"));
    }
  }

  private static String series(OtlpPoint point) {
    StringBuilder series = new StringBuilder(point.metric());
    for (String name : SHOWN) {
      if (point.attributes().containsKey(name)) {
        series
            .append('{')
            .append(name)
            .append('=')
            .append(point.attributes().get(name))
            .append('}');
      }
    }
    return point.metric().endsWith(".duration") ? series + " (calls)" : series.toString();
  }
}
