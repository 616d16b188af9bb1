package io.kafkadedup.internal.spring;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.guard.GuardedCall;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.support.Acknowledgment;

/**
 * Acknowledges the skipped records of one consumer whose listener acknowledges by hand. A commit
 * covers all earlier offsets, so a skipped record waits until the records before it have been
 * acknowledged. Otherwise a crash would lose one that a worker thread still held. Thread-safe.
 */
final class AcknowledgmentTracker {
  /**
   * Bounds a listener that never acknowledges. Its later calls still hold the skipped ones back.
   */
  private static final int MAX_DELIVERIES = 10_000;

  /** A record or a batch that has not been acknowledged. */
  static final class Delivery {
    private final Map<TopicPartition, Long> lastOffsets = new HashMap<>();
    private final GuardedCall call;

    /** Set if the listener was not called. */
    private final @Nullable Acknowledgment skipped;

    private Delivery(GuardedCall call, @Nullable Acknowledgment skipped) {
      this.call = call;
      this.skipped = skipped;
    }

    private boolean isCoveredBy(Delivery later) {
      return later.lastOffsets.keySet().containsAll(lastOffsets.keySet());
    }
  }

  /** The oldest first. */
  @GuardedBy("this")
  private final Deque<Delivery> deliveries = new ArrayDeque<>();

  @GuardedBy("this")
  private final Map<TopicPartition, Long> lastOffsets = new HashMap<>();

  /** Call it before the listener. With {@code skipped}, it acknowledges as soon as that is safe. */
  synchronized Delivery add(
      List<? extends ConsumerRecord<?, ?>> records,
      GuardedCall call,
      @Nullable Acknowledgment skipped) {
    Delivery delivery = new Delivery(call, skipped);
    for (int i = 0; i < records.size(); i++) {
      ConsumerRecord<?, ?> record = records.get(i);
      TopicPartition partition = new TopicPartition(record.topic(), record.partition());
      delivery.lastOffsets.put(partition, record.offset());
      Long last = lastOffsets.put(partition, record.offset());
      if (last != null && last >= record.offset()) {
        forget(partition, record.offset());
      }
    }
    Delivery previous = deliveries.peekLast();
    if (skipped != null
        && previous != null
        && previous.skipped != null
        && previous.isCoveredBy(delivery)) {
      deliveries.removeLast();
    }
    deliveries.addLast(delivery);
    if (deliveries.size() > MAX_DELIVERIES) {
      deliveries.removeFirst();
    }
    if (skipped != null) {
      acknowledgeSkipped();
    }
    return delivery;
  }

  /** Passes the listener's own acknowledgment on, and then those that it has held back. */
  void acknowledge(Delivery delivery, Runnable acknowledgment) {
    List<GuardedCall> passed = new ArrayList<>();
    synchronized (this) {
      acknowledgment.run();
      if (deliveries.contains(delivery)) {
        // Its commit covers the earlier deliveries too, so they no longer hold anything back.
        for (Iterator<Delivery> earlier = deliveries.iterator(); ; ) {
          Delivery each = earlier.next();
          if (each.equals(delivery)) {
            earlier.remove();
            break;
          } else if (each.isCoveredBy(delivery)) {
            earlier.remove();
            passed.add(each.call);
          }
        }
        acknowledgeSkipped();
      }
    }
    // Nothing says that the listener has handled those, so their ids are free and not done.
    passed.forEach(GuardedCall::release);
  }

  /** The listener has thrown. Its records come again before any later one, or are given up. */
  synchronized void remove(Delivery delivery) {
    deliveries.removeLastOccurrence(delivery);
  }

  synchronized void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    for (TopicPartition partition : partitions) {
      lastOffsets.remove(partition);
      forget(partition, 0);
    }
  }

  /** The records from an offset on will be delivered again, here or to another consumer. */
  @GuardedBy("this")
  private void forget(TopicPartition partition, long fromOffset) {
    for (Iterator<Delivery> all = deliveries.iterator(); all.hasNext(); ) {
      Delivery each = all.next();
      if (each.lastOffsets.getOrDefault(partition, -1L) >= fromOffset) {
        each.lastOffsets.remove(partition);
        // A skipped delivery's acknowledgment would now commit past records that are unfinished.
        if (each.skipped != null || each.lastOffsets.isEmpty()) {
          all.remove();
        }
      }
    }
  }

  @GuardedBy("this")
  private void acknowledgeSkipped() {
    Set<TopicPartition> unfinished = new HashSet<>();
    for (Iterator<Delivery> all = deliveries.iterator(); all.hasNext(); ) {
      Delivery each = all.next();
      if (each.skipped != null && Collections.disjoint(unfinished, each.lastOffsets.keySet())) {
        all.remove();
        each.skipped.acknowledge();
      } else {
        unfinished.addAll(each.lastOffsets.keySet());
      }
    }
  }
}
