package io.kafkadedup.it.frameworks;

import static io.kafkadedup.it.consumer.Orders.drain;
import static io.kafkadedup.it.consumer.Orders.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@SuppressWarnings("FutureReturnValueIgnored") // A failed send fails its transaction.
class TransactionsIT {
  private final Orders orders = new Orders();

  @AutoClose
  private final Producer<String, String> producer =
      new KafkaProducer<>(
          Map.of(
              "bootstrap.servers",
              orders.broker.address(),
              "transactional.id",
              Broker.unique("loop")),
          new StringSerializer(),
          new StringSerializer());

  @BeforeEach
  void initTransactions() {
    producer.initTransactions();
  }

  @Test
  void aConsumeAndProduceLoopWritesEachOrderOnceThroughAnAbortAndARestart() {
    Orders output = new Orders();
    try (RedisServer redis = new RedisServer()) {
      String[] settings = {
        "isolation.level=read_committed",
        "dedup.cache.method=redis",
        "dedup.redis.uri=" + redis.uri(),
        "dedup.redis.timeout=1m"
      };
      orders.send("a", "b", "a");
      try (var consumer = orders.subscribe(settings)) {
        copy(consumer, output.topic);
        producer.abortTransaction();
        consumer.seek(orders.partition(), 0);
        copy(consumer, output.topic);
        producer.commitTransaction();
      }
      orders.send("b", "c", "a", "c");
      try (var restarted = orders.subscribe(settings)) {
        copy(restarted, output.topic);
        producer.commitTransaction();
      }
    }
    Map<String, Object> plain = output.broker.consumerSettings(output.group);
    plain.put("isolation.level", "read_committed");
    try (var reader = new KafkaConsumer<String, String>(plain)) {
      reader.assign(List.of(output.partition()));
      List<String> written = new ArrayList<>();
      until(() -> written.addAll(drain(reader)) && written.size() >= 3);
      assertThat(written).map(name -> name.substring(0, 3)).containsExactly("a@0", "b@1", "c@4");
    }
  }

  @ParameterizedTest
  @CsvSource({"read_committed, a@2", "read_uncommitted, a@0"})
  void anAbortedRecordIsTheFirstCopyOnlyForAConsumerThatIsGivenIt(
      String isolation, String delivered) {
    producer.beginTransaction();
    producer.send(orders.order(0, "a"));
    producer.flush();
    producer.abortTransaction();
    producer.beginTransaction();
    producer.send(orders.order(0, "a"));
    producer.commitTransaction();
    try (var consumer = orders.subscribe("isolation.level=" + isolation)) {
      List<String> given = new ArrayList<>();
      until(
          () -> {
            given.addAll(drain(consumer));
            return consumer.position(orders.partition()) > 2;
          });
      assertThat(given).containsExactly(delivered);
    }
  }

  /** Leaves the transaction open. */
  private void copy(Consumer<String, String> consumer, String output) {
    List<String> delivered = drain(consumer);
    producer.beginTransaction();
    delivered.forEach(name -> producer.send(new ProducerRecord<>(output, name, "done")));
    OffsetAndMetadata position = new OffsetAndMetadata(consumer.position(orders.partition()));
    producer.sendOffsetsToTransaction(
        Map.of(orders.partition(), position), consumer.groupMetadata());
    producer.flush();
  }
}
