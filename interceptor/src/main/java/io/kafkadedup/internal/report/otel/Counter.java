package io.kafkadedup.internal.report.otel;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.LongCounter;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A counter that saves up what it is given until there is an OpenTelemetry to tell. */
final class Counter {
  /** Bounds a consumer whose topics come and go, in a JVM that never registers a global. */
  private static final int MOST_SAVED = 10_000;

  private final Map<Attributes, long[]> saved = new HashMap<>();
  private final Telemetry telemetry;
  private final String name;
  private final String unit;
  private final String description;
  private @Nullable LongCounter counter;

  Counter(Telemetry telemetry, String name, String unit, String description) {
    this.telemetry = telemetry;
    this.name = name;
    this.unit = unit;
    this.description = description;
  }

  void add(long count, Attributes attributes) {
    if (counter != null) {
      counter.add(count, attributes);
    } else if (saved.size() < MOST_SAVED || saved.containsKey(attributes)) {
      saved.computeIfAbsent(attributes, key -> new long[1])[0] += count;
    }
  }

  /** Passes on what was saved, if that has become possible, and returns whether it is. */
  boolean connect() {
    if (counter != null) {
      return true;
    }
    OpenTelemetry openTelemetry = telemetry.find();
    if (openTelemetry == null) {
      return false;
    }
    LongCounter made =
        openTelemetry
            .getMeter(Telemetry.SCOPE)
            .counterBuilder(name)
            .setUnit(unit)
            .setDescription(description)
            .build();
    counter = made;
    saved.forEach((attributes, count) -> made.add(count[0], attributes));
    saved.clear();
    return true;
  }
}
