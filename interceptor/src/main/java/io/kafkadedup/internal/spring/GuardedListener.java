package io.kafkadedup.internal.spring;

import io.kafkadedup.internal.guard.GuardedCall;
import io.kafkadedup.internal.guard.OnceGuard;
import io.kafkadedup.internal.report.RateLimitedErrorLog;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.ConsumerSeekAware;
import org.springframework.kafka.listener.DelegatingMessageListener;
import org.springframework.kafka.listener.GenericMessageListener;
import org.springframework.kafka.listener.ListenerType;
import org.springframework.kafka.listener.ListenerUtils;
import org.springframework.kafka.support.Acknowledgment;

/**
 * Takes the place of a container's listener, and calls it under an {@link OnceGuard}. All of a
 * container's consumer threads share it, and each has a guard of its own. The container tells a
 * {@link ConsumerSeekAware} when a thread begins, loses partitions and ends.
 */
abstract class GuardedListener implements ConsumerSeekAware {
  private static final class ConsumerState {
    final AcknowledgmentTracker acknowledgments = new AcknowledgmentTracker();
    final OnceGuard guard;

    ConsumerState(OnceGuard guard) {
      this.guard = guard;
    }
  }

  /** Which of its methods the container would have called. */
  private final ListenerType delegateType;

  @SuppressWarnings("ThreadLocalUsage") // One thread may serve several containers in turn.
  private final ThreadLocal<ConsumerState> states = new ThreadLocal<>();

  private final RateLimitedErrorLog errorLog =
      new RateLimitedErrorLog(GuardedListener.class, System::currentTimeMillis);
  private final ConsumerSeekAware seekAware;
  private final Supplier<OnceGuard> guards;

  GuardedListener(Object delegate, Supplier<OnceGuard> guards) {
    this.guards = guards;
    seekAware =
        delegate instanceof ConsumerSeekAware
            ? (ConsumerSeekAware) delegate
            : new ConsumerSeekAware() {};
    Object innermost = delegate;
    while (innermost instanceof DelegatingMessageListener) {
      innermost = ((DelegatingMessageListener<?>) innermost).getDelegate();
    }
    delegateType = ListenerUtils.determineListenerType(innermost);
  }

  /**
   * Calls the listener unless all records are skipped.
   *
   * @param acknowledgment null unless the listener acknowledges by hand
   * @param listener is given the indexes of the records that run, and what to acknowledge with
   */
  final void guard(
      List<? extends ConsumerRecord<?, ?>> records,
      @Nullable Acknowledgment acknowledgment,
      BiConsumer<int[], @Nullable Acknowledgment> listener) {
    ConsumerState state = stateOrNull();
    if (state == null || records.isEmpty()) {
      listener.accept(IntStream.range(0, records.size()).toArray(), acknowledgment);
      return;
    }
    GuardedCall call = state.guard.begin(records);
    int[] indexes = indexesThatRun(call, records.size());
    if (indexes.length == 0) {
      skip(state, records, call, acknowledgment);
      return;
    }
    // With asynchronous acknowledgments, Spring itself commits them in order.
    AcknowledgmentTracker.Delivery delivery =
        acknowledgment == null || acknowledgment.isOutOfOrderCommit()
            ? null
            : state.acknowledgments.add(records, call, null);
    GuardedAcknowledgment guarded =
        acknowledgment == null
            ? null
            : new GuardedAcknowledgment(
                acknowledgment,
                call,
                indexes,
                records.size(),
                delivery == null
                    ? Runnable::run
                    : step -> state.acknowledgments.acknowledge(delivery, step));
    try {
      listener.accept(indexes, guarded);
    } catch (Throwable failure) {
      if (delivery != null) {
        state.acknowledgments.remove(delivery);
      }
      call.onFailed();
      throw failure;
    }
    if (guarded == null) {
      call.onAcknowledged(records.size());
    }
    call.onReturned();
    if (guarded != null) {
      guarded.onListenerReturned();
    }
  }

  final <T> void callDelegate(
      GenericMessageListener<T> delegate,
      T data,
      @Nullable Acknowledgment acknowledgment,
      @Nullable Consumer<?, ?> consumer) {
    switch (delegateType) {
      case ACKNOWLEDGING_CONSUMER_AWARE:
        delegate.onMessage(data, acknowledgment, consumer);
        break;
      case ACKNOWLEDGING:
        delegate.onMessage(data, acknowledgment);
        break;
      case CONSUMER_AWARE:
        delegate.onMessage(data, consumer);
        break;
      case SIMPLE:
        delegate.onMessage(data);
        break;
    }
  }

  private static int[] indexesThatRun(GuardedCall call, int count) {
    int[] indexes = new int[count];
    int running = 0;
    for (int i = 0; i < count; i++) {
      if (call.runs(i)) {
        indexes[running++] = i;
      }
    }
    return running == count ? indexes : Arrays.copyOf(indexes, running);
  }

  private void skip(
      ConsumerState state,
      List<? extends ConsumerRecord<?, ?>> records,
      GuardedCall call,
      @Nullable Acknowledgment acknowledgment) {
    if (acknowledgment == null) {
      return;
    }
    try {
      if (acknowledgment.isOutOfOrderCommit()) {
        acknowledgment.acknowledge();
      } else {
        state.acknowledgments.add(records, call, acknowledgment);
      }
    } catch (RuntimeException e) {
      // As when the consumer has been evicted. The error handler would take it for a bad record.
      errorLog.log("A skipped record was not committed, and will be skipped again", e);
    }
  }

  private @Nullable ConsumerState stateOrNull() {
    ConsumerState state = states.get();
    if (state == null) {
      try {
        state = new ConsumerState(guards.get());
        states.set(state);
      } catch (RuntimeException | LinkageError e) {
        errorLog.log("The cache cannot be opened, so records reach the listener unchecked", e);
      }
    }
    return state;
  }

  @Override
  public void registerSeekCallback(ConsumerSeekCallback callback) {
    stateOrNull();
    seekAware.registerSeekCallback(callback);
  }

  @Override
  public void onPartitionsAssigned(
      Map<TopicPartition, Long> assignments, ConsumerSeekCallback callback) {
    seekAware.onPartitionsAssigned(assignments, callback);
  }

  @Override
  public void onPartitionsRevoked(@Nullable Collection<TopicPartition> partitions) {
    ConsumerState state = states.get();
    if (state != null && partitions != null) {
      state.acknowledgments.onPartitionsRevoked(partitions);
      state.guard.onPartitionsRevoked();
    }
    seekAware.onPartitionsRevoked(partitions);
  }

  @Override
  public void onIdleContainer(
      Map<TopicPartition, Long> assignments, ConsumerSeekCallback callback) {
    seekAware.onIdleContainer(assignments, callback);
  }

  @Override
  public void onFirstPoll() {
    seekAware.onFirstPoll();
  }

  @Override
  public void unregisterSeekCallback() {
    ConsumerState state = states.get();
    states.remove();
    try {
      if (state != null) {
        state.guard.close();
      }
    } finally {
      seekAware.unregisterSeekCallback();
    }
  }
}
