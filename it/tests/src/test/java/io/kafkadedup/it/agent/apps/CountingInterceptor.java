package io.kafkadedup.it.agent.apps;

import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** An application's own interceptor. */
public final class CountingInterceptor implements ConsumerInterceptor<Object, Object> {
  private int count;

  @Override
  public void configure(Map<String, ?> configuration) {}

  @Override
  public ConsumerRecords<Object, Object> onConsume(ConsumerRecords<Object, Object> records) {
    count += records.count();
    return records;
  }

  @Override
  public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

  @Override
  public void close() {
    System.out.println("intercepted " + count);
  }
}
