package io.kafkadedup.internal.config;

import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.jspecify.annotations.Nullable;

/**
 * The settings of the application's own consumer that matter to us. Kafka passes an interceptor
 * only what the user set, unparsed, so Kafka's defaults are repeated here.
 */
final class HostConsumerConfig {
  /** For a transform, the API and the commands, which have no consumer. */
  static final HostConsumerConfig NONE =
      new HostConsumerConfig(null, DurationParser.MAX_DURATION, false, false, false);

  final @Nullable String group;

  final Duration maxPollInterval;

  private final Duration maxHoldTime;

  /** Whether offsets may be committed while the batch is still on its way to the application. */
  final boolean commitsInBackground;

  /** Whether a rebalance leaves the partitions alone that do not move. */
  final boolean rebalancesCooperatively;

  final boolean usesConsumerProtocol;

  private HostConsumerConfig(
      @Nullable String group,
      Duration maxPollInterval,
      boolean commitsInBackground,
      boolean rebalancesCooperatively,
      boolean usesConsumerProtocol) {
    this.usesConsumerProtocol = usesConsumerProtocol;
    this.rebalancesCooperatively = rebalancesCooperatively;
    this.group = group;
    this.maxPollInterval = maxPollInterval;
    this.maxHoldTime =
        maxPollInterval.equals(DurationParser.MAX_DURATION)
            ? maxPollInterval
            : maxPollInterval.dividedBy(2);
    this.commitsInBackground = commitsInBackground;
  }

  static HostConsumerConfig consumer(Map<String, ?> configuration) {
    // Clients 2.0 and 2.1 write "no group" as "".
    String group = text(configuration, "group.id", "");
    long pollInterval = Long.parseLong(text(configuration, "max.poll.interval.ms", "300000"));
    boolean newProtocol =
        text(configuration, "group.protocol", "classic").equalsIgnoreCase("consumer");
    // The classic protocol is cooperative only if all its assignors are.
    boolean cooperativeAssignors =
        Stream.of(text(configuration, "partition.assignment.strategy", "").split(","))
            .allMatch(assignor -> assignor.contains("Cooperative"));
    return new HostConsumerConfig(
        group.isEmpty() ? null : group,
        Duration.ofMillis(pollInterval),
        !group.isEmpty()
            && newProtocol
            && text(configuration, "enable.auto.commit", "true").equalsIgnoreCase("true"),
        newProtocol || cooperativeAssignors,
        newProtocol);
  }

  /**
   * Whether the application's kafka-clients is older than 4.0, which added {@code nextOffsets}. Its
   * version string would not tell, because vendors have numbers of their own: Confluent's 7.9 is
   * 3.9.
   */
  static boolean isClientBefore40() {
    try {
      ConsumerRecords.class.getMethod("nextOffsets");
      return false;
    } catch (NoSuchMethodException e) {
      return true;
    }
  }

  /**
   * Limits a time for which poll may be held, so that the consumer is not evicted from its group.
   */
  Duration limitHoldTime(Duration wanted) {
    return wanted.compareTo(maxHoldTime) < 0 ? wanted : maxHoldTime;
  }

  private static String text(Map<String, ?> configuration, String name, String fallback) {
    Object value = configuration.get(name);
    return value == null ? fallback : value.toString().trim();
  }
}
