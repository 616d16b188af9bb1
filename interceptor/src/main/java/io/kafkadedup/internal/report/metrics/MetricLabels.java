package io.kafkadedup.internal.report.metrics;

import io.kafkadedup.internal.config.DedupSettings;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The attributes of a series or a span. Their names are kept for good. Immutable. */
public final class MetricLabels {
  public static final String ACTION = "dedup.action";
  static final String OUTCOME = "dedup.outcome";
  static final String GROUP = "messaging.consumer.group.name";

  private final Map<String, @Nullable String> values;

  private MetricLabels(Map<String, @Nullable String> values) {
    this.values = Collections.unmodifiableMap(values);
  }

  static MetricLabels of(DedupSettings settings) {
    return new MetricLabels(new LinkedHashMap<>())
        .with("messaging.system", "kafka")
        .with("dedup.namespace", settings.namespace());
  }

  public static MetricLabels ofTopic(DedupSettings settings, String topic) {
    return of(settings).with(GROUP, settings.group()).with("messaging.destination.name", topic);
  }

  public MetricLabels with(String name, Enum<?> value) {
    return with(name, value.name().toLowerCase(Locale.ROOT));
  }

  MetricLabels with(String name, @Nullable String value) {
    Map<String, @Nullable String> more = new LinkedHashMap<>(values);
    more.put(name, value);
    return new MetricLabels(more);
  }

  /** All series of a metric have the same names. A value is null where there is none. */
  public Map<String, @Nullable String> values() {
    return values;
  }
}
