package io.kafkadedup;

import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** An interceptor as the subject of a {@link Simulation}. */
class SimulatedConsumer implements Simulation.Subject {
  static final Simulation.Subjects OURS =
      (runtime, settings, clock) ->
          new SimulatedConsumer(new TestConsumer(runtime, settings, clock));

  private final TestConsumer consumer;

  SimulatedConsumer(TestConsumer consumer) {
    this.consumer = consumer;
  }

  @Override
  public List<ConsumerRecord<String, String>> deliver(
      List<ConsumerRecord<String, String>> records) {
    return consumer.deliver(records);
  }

  @Override
  public void commit(int partition, long offset) {
    consumer.commit(partition, offset);
  }

  @Override
  public void rebalance() {
    consumer.rebalance();
  }

  @Override
  public void stop(boolean orderly) {
    consumer.close();
  }
}
