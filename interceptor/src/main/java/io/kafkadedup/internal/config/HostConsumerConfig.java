package io.kafkadedup.internal.config;

import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What matters in Kafka's own settings. An interceptor gets them raw, without defaults. */
final class HostConsumerConfig {
  static final HostConsumerConfig NONE =
      new HostConsumerConfig(null, DurationParser.MAX_DURATION, false);

  final @Nullable String group;

  /** How long a batch may be held before the group would take the consumer for dead. */
  final Duration maxHoldTime;

  /** Whether offsets may be committed while the batch is still on its way to the application. */
  final boolean commitsInBackground;

  private HostConsumerConfig(
      @Nullable String group, Duration maxHoldTime, boolean commitsInBackground) {
    this.group = group;
    this.maxHoldTime = maxHoldTime;
    this.commitsInBackground = commitsInBackground;
  }

  static HostConsumerConfig consumer(Map<String, ?> configuration) {
    // Clients 2.0 and 2.1 write "no group" as "".
    String group = text(configuration, "group.id", "");
    long pollInterval = Long.parseLong(text(configuration, "max.poll.interval.ms", "300000"));
    return new HostConsumerConfig(
        group.isEmpty() ? null : group,
        Duration.ofMillis(pollInterval / 2),
        !group.isEmpty()
            && text(configuration, "group.protocol", "classic").equalsIgnoreCase("consumer")
            && text(configuration, "enable.auto.commit", "true").equalsIgnoreCase("true"));
  }

  private static String text(Map<String, ?> configuration, String name, String fallback) {
    Object value = configuration.get(name);
    return value == null ? fallback : value.toString().trim();
  }
}
