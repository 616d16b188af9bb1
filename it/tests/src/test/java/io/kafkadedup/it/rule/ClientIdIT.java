package io.kafkadedup.it.rule;

import static io.kafkadedup.it.consumer.Orders.drain;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Broker;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A local cache relies on an uncommitted first copy in another partition only while the consumer's
 * MBean is its own.
 */
@ParameterizedClass
@ValueSource(strings = {"classic", "consumer"})
class ClientIdIT {
  private final Broker broker = Broker.shared();
  private final Orders orders = new Orders(broker, broker.newTopic(2), Broker.unique("group"));
  private final String clientId = Broker.unique("client");
  private final String protocol;

  ClientIdIT(String protocol) {
    this.protocol = protocol;
  }

  @Test
  void aCopyInALowerPartitionIsDroppedIfTheClientIdIsUnique() {
    try (var consumer = subscribe()) {
      assertThat(readACopyInALowerPartition(consumer)).isEmpty();
    }
  }

  @Test
  void itIsDroppedIfOnlyAClosedConsumerHadTheClientId() {
    subscribe().close();
    try (var consumer = subscribe()) {
      assertThat(readACopyInALowerPartition(consumer)).isEmpty();
    }
  }

  @Test
  void itIsDeliveredIfALaterConsumerWithoutTheInterceptorHasTheClientId() {
    Map<String, Object> plain = broker.consumerSettings(Broker.unique("plain"));
    plain.putAll(Map.of("client.id", clientId, "group.protocol", protocol));
    try (var consumer = subscribe();
        var unused = new KafkaConsumer<String, String>(plain)) {
      assertThat(readACopyInALowerPartition(consumer)).containsExactly("x@0");
    }
  }

  private Consumer<String, String> subscribe() {
    return orders.subscribe("client.id=" + clientId, "group.protocol=" + protocol);
  }

  private List<String> readACopyInALowerPartition(Consumer<String, String> consumer) {
    broker.send(List.of(orders.order(1, "x")));
    assertThat(drain(consumer)).containsExactly("x@0");
    broker.send(List.of(orders.order(0, "x")));
    return drain(consumer);
  }
}
