package io.kafkadedup.internal.spring;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.guard.GuardedCall;
import java.time.Duration;
import java.util.function.Consumer;
import org.springframework.kafka.support.Acknowledgment;

/**
 * What a guarded listener acknowledges with. It tells the {@link GuardedCall}, and turns an index
 * into the listener's list into one into the container's.
 */
final class GuardedAcknowledgment implements Acknowledgment {
  private final Acknowledgment delegate;
  private final GuardedCall call;
  private final int[] indexes;
  private final int polledCount;
  private final Consumer<Runnable> inOrder;

  @GuardedBy("this")
  private boolean hasListenerReturned;

  @GuardedBy("this")
  private boolean isHeldBack;

  /**
   * {@code indexes} has the place in the container's list of each record that the listener gets.
   * {@code inOrder} runs the step that acknowledges them all.
   */
  GuardedAcknowledgment(
      Acknowledgment delegate,
      GuardedCall call,
      int[] indexes,
      int polledCount,
      Consumer<Runnable> inOrder) {
    this.delegate = delegate;
    this.call = call;
    this.indexes = indexes;
    this.polledCount = polledCount;
    this.inOrder = inOrder;
  }

  /**
   * Spring may commit at once, which throws if a slow consumer has been evicted. The listener would
   * then seem to have failed, and run again. So the commit waits until it has returned.
   */
  @Override
  public void acknowledge() {
    call.onAcknowledged(polledCount);
    synchronized (this) {
      isHeldBack = !hasListenerReturned;
      if (isHeldBack) {
        return;
      }
    }
    inOrder.accept(delegate::acknowledge);
  }

  void onListenerReturned() {
    synchronized (this) {
      hasListenerReturned = true;
      if (!isHeldBack) {
        return;
      }
    }
    inOrder.accept(delegate::acknowledge);
  }

  @Override
  public void acknowledge(int index) {
    if (index == indexes.length - 1) {
      // Only skipped records are left, and the listener will not acknowledge those.
      inOrder.accept(() -> delegate.acknowledge(polledCount - 1));
      call.onAcknowledged(polledCount);
    } else {
      delegate.acknowledge(polledIndex(index));
      call.onAcknowledged(polledIndex(index) + 1);
    }
  }

  @Override
  public void nack(Duration sleep) {
    delegate.nack(sleep);
    call.onRejected(0);
  }

  @Override
  public void nack(int index, Duration sleep) {
    delegate.nack(polledIndex(index), sleep);
    call.onRejected(polledIndex(index));
  }

  @Override
  public boolean isOutOfOrderCommit() {
    return delegate.isOutOfOrderCommit();
  }

  /** An index that is out of range stays so, for Spring to refuse. */
  private int polledIndex(int index) {
    return index < 0 ? index : index < indexes.length ? indexes[index] : polledCount;
  }
}
