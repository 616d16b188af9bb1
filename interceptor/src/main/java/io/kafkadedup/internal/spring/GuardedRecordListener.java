package io.kafkadedup.internal.spring;

import io.kafkadedup.internal.guard.OnceGuard;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.AcknowledgingConsumerAwareMessageListener;
import org.springframework.kafka.listener.MessageListener;
import org.springframework.kafka.support.Acknowledgment;

/** Guards a listener that takes one record at a time. */
final class GuardedRecordListener<K, V> extends GuardedListener
    implements AcknowledgingConsumerAwareMessageListener<K, V> {
  private final MessageListener<K, V> delegate;

  GuardedRecordListener(MessageListener<K, V> delegate, Supplier<OnceGuard> guards) {
    super(delegate, guards);
    this.delegate = delegate;
  }

  @Override
  public void onMessage(
      ConsumerRecord<K, V> record,
      @Nullable Acknowledgment acknowledgment,
      @Nullable Consumer<?, ?> consumer) {
    guard(
        List.of(record),
        acknowledgment,
        (indexes, guarded) -> callDelegate(delegate, record, guarded, consumer));
  }
}
