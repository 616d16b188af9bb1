package io.kafkadedup.it.consumer;

import static io.kafkadedup.it.consumer.Orders.drain;
import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.it.support.Broker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** A stock consumer on a real broker. */
@ParameterizedClass
@ValueSource(strings = {"group.protocol=classic", "group.protocol=consumer"})
class ConsumerIT {
  private final Orders orders = new Orders();
  private final String protocol;

  ConsumerIT(String protocol) {
    this.protocol = protocol;
  }

  @Test
  void isGivenEachOrderOnceAndSoIsAnotherGroup() {
    orders.send("a", "b", "a", "c", "b");
    Orders others = new Orders(orders.broker, orders.topic, Broker.unique("other"));
    try (var one = orders.subscribe(protocol);
        var other = others.subscribe(protocol)) {
      assertThat(drain(one)).containsExactly("a@0", "b@1", "c@3");
      assertThat(drain(other)).containsExactly("a@0", "b@1", "c@3");
    }
  }

  @Test
  void commitsPastAPollThatWasDroppedWhole() {
    orders.send("a", "a", "b");
    try (var consumer =
        orders.subscribe(protocol, "max.poll.records=1", "enable.auto.commit=true")) {
      assertThat(drain(consumer)).containsExactly("a@0", "b@2");
    }
    assertThat(orders.committed()).isEqualTo(3);
  }

  @Test
  void isGivenAFailedOrderAgainAfterASeekAndAfterARestart() {
    orders.send("a", "b", "b", "c");
    try (var consumer = orders.subscribe(protocol, "dedup.redelivery=drop_committed")) {
      drain(consumer);
      consumer.commitSync(Map.of(orders.partition(), new OffsetAndMetadata(1)));
      consumer.seek(orders.partition(), 0);
      assertThat(drain(consumer)).containsExactly("b@1", "c@3");
    }
    orders.send("a", "c", "d");
    try (var restarted = orders.subscribe(protocol)) {
      assertThat(drain(restarted)).containsExactly("b@1", "c@3", "d@6");
    }
  }

  @Test
  void sharesIdsWithTheConsumerThatItGivesAPartitionTo() {
    Orders two = new Orders(orders.broker, orders.broker.newTopic(2), orders.group);
    two.broker.send(List.of(two.order(0, "a"), two.order(1, "b")));
    String heartbeat = protocol.endsWith("classic") ? "heartbeat.interval.ms=100" : protocol;
    try (var first = two.subscribe(protocol, heartbeat)) {
      assertThat(drain(first)).hasSize(2);
      first.commitSync();
      try (var second = two.subscribe(protocol, heartbeat)) {
        until(
            () -> {
              first.poll(Duration.ofMillis(20));
              second.poll(Duration.ofMillis(20));
              return first.assignment().size() == 1 && second.assignment().size() == 1;
            });
        two.broker.send(
            List.of(
                two.order(0, "a"),
                two.order(0, "b"),
                two.order(0, "c"),
                two.order(1, "b"),
                two.order(1, "a"),
                two.order(1, "c")));
        List<String> delivered = new ArrayList<>(drain(first));
        delivered.addAll(drain(second));
        assertThat(delivered).containsExactly("c@3");
      }
    }
  }

  @Test
  void isGivenRecordsThatAreNotJson() {
    orders.broker.send(orders.topic, "{\"order\":", "{\"order\":", "\u0000\u0001", "");
    try (var consumer = orders.subscribe(protocol)) {
      assertThat(drain(consumer)).hasSize(4);
    }
  }

  @Test
  void doesNotStartWithAMistypedSetting() {
    assertThatThrownBy(() -> orders.subscribe(protocol, "dedup.tll=1h"))
        .rootCause()
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("Did you mean dedup.ttl?");
  }
}
