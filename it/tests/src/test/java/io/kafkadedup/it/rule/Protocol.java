package io.kafkadedup.it.rule;

import java.util.Map;

/** How a group rebalances. */
enum Protocol {
  EAGER,
  COOPERATIVE,
  CONSUMER;

  Map<String, String> settings() {
    return switch (this) {
      case EAGER -> Map.of("heartbeat.interval.ms", "100");
      case COOPERATIVE ->
          Map.of(
              "heartbeat.interval.ms",
              "100",
              "partition.assignment.strategy",
              "org.apache.kafka.clients.consumer.CooperativeStickyAssignor");
      case CONSUMER -> Map.of("group.protocol", "consumer");
    };
  }
}
