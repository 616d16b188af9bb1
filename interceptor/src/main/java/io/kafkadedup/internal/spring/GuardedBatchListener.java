package io.kafkadedup.internal.spring;

import io.kafkadedup.internal.guard.OnceGuard;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.BatchAcknowledgingConsumerAwareMessageListener;
import org.springframework.kafka.listener.BatchListenerFailedException;
import org.springframework.kafka.listener.BatchMessageListener;
import org.springframework.kafka.listener.ListenerExecutionFailedException;
import org.springframework.kafka.support.Acknowledgment;

/** Guards a batch listener, which gets each batch without its skipped records. */
final class GuardedBatchListener<K, V> extends GuardedListener
    implements BatchAcknowledgingConsumerAwareMessageListener<K, V> {
  /** Guards against a chain of causes that loops. */
  private static final int MAX_CAUSES = 100;

  private final BatchMessageListener<K, V> delegate;

  GuardedBatchListener(BatchMessageListener<K, V> delegate, Supplier<OnceGuard> guards) {
    super(delegate, guards);
    this.delegate = delegate;
  }

  @Override
  public boolean wantsPollResult() {
    return delegate.wantsPollResult();
  }

  @Override
  public void onMessage(
      List<ConsumerRecord<K, V>> records,
      @Nullable Acknowledgment acknowledgment,
      @Nullable Consumer<?, ?> consumer) {
    // A copy, because the listener may change the container's list.
    List<ConsumerRecord<K, V>> polled = new ArrayList<>(records);
    guard(
        polled,
        acknowledgment,
        (indexes, guarded) -> {
          try {
            List<ConsumerRecord<K, V>> running =
                indexes.length == polled.size() ? records : select(polled, indexes);
            callDelegate(delegate, running, guarded, consumer);
          } catch (RuntimeException e) {
            throw withPolledIndex(e, indexes, polled.size());
          }
        });
  }

  @Override
  public void onMessage(
      ConsumerRecords<K, V> records,
      @Nullable Acknowledgment acknowledgment,
      Consumer<K, V> consumer) {
    List<ConsumerRecord<K, V>> polled = new ArrayList<>();
    records.forEach(polled::add);
    guard(
        polled,
        acknowledgment,
        (indexes, guarded) -> {
          try {
            ConsumerRecords<K, V> running =
                indexes.length == polled.size() ? records : group(select(polled, indexes));
            delegate.onMessage(running, guarded, consumer);
          } catch (RuntimeException e) {
            throw withPolledIndex(e, indexes, polled.size());
          }
        });
  }

  private List<ConsumerRecord<K, V>> select(List<ConsumerRecord<K, V>> polled, int[] indexes) {
    List<ConsumerRecord<K, V>> selected = new ArrayList<>(indexes.length);
    for (int index : indexes) {
      selected.add(polled.get(index));
    }
    return selected;
  }

  @SuppressWarnings("removal") // The only constructor before kafka-clients 4.0.
  private ConsumerRecords<K, V> group(List<ConsumerRecord<K, V>> records) {
    Map<TopicPartition, List<ConsumerRecord<K, V>>> byPartition = new LinkedHashMap<>();
    for (ConsumerRecord<K, V> record : records) {
      byPartition
          .computeIfAbsent(
              new TopicPartition(record.topic(), record.partition()), absent -> new ArrayList<>())
          .add(record);
    }
    return new ConsumerRecords<>(byPartition);
  }

  /**
   * A listener may name its failed record by its index in the list that it got. The error handler
   * looks that up in the whole poll, and would give up on another record and retry this one.
   */
  private static RuntimeException withPolledIndex(
      RuntimeException failure, int[] indexes, int polledCount) {
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++, cause = cause.getCause()) {
      if (cause instanceof BatchListenerFailedException) {
        BatchListenerFailedException failed = (BatchListenerFailedException) cause;
        int index = failed.getIndex();
        int polledIndex = index >= 0 && index < indexes.length ? indexes[index] : polledCount;
        if (failed.getRecord() != null || index < 0 || polledIndex == index) {
          return failure;
        }
        BatchListenerFailedException moved =
            new BatchListenerFailedException(
                String.valueOf(failed.getMessage()), failed.getCause(), polledIndex);
        moved.setStackTrace(failed.getStackTrace());
        return new ListenerExecutionFailedException(String.valueOf(failure.getMessage()), moved);
      }
    }
    return failure;
  }
}
