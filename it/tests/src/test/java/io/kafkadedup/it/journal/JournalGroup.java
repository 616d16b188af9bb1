package io.kafkadedup.it.journal;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Broker;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * A new topic of orders, and a group that reads it with a journal, each consumer in its own JVM.
 */
final class JournalGroup implements AutoCloseable {
  final Orders orders;
  final JournalTopic journal;
  private final List<ConsumerJvm> consumers = new ArrayList<>();

  JournalGroup(Broker broker, int partitions) {
    orders = new Orders(broker, broker.newTopic(partitions), Broker.unique("group"));
    journal = new JournalTopic(orders);
  }

  /** Each extra setting is {@code NAME=VALUE}. */
  ConsumerJvm start(String... extra) {
    ConsumerJvm consumer = new ConsumerJvm(orders, extra);
    consumers.add(consumer);
    return consumer;
  }

  static List<String> ids(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }

  void send(int partition, List<String> ids) {
    orders.broker.send(ids.stream().map(id -> orders.order(partition, id)).toList());
  }

  void sendTombstone(String key) {
    orders.broker.send(List.of(new ProducerRecord<>(orders.topic, 0, key, null)));
  }

  @Override
  public void close() {
    consumers.forEach(ConsumerJvm::close);
  }
}
