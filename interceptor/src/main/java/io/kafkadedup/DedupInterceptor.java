package io.kafkadedup;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.hint.FrameworkWarner;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.report.RateLimitedErrorLog;
import io.kafkadedup.internal.wiring.DedupRuntime;
import io.kafkadedup.internal.wiring.SettingsLoader;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Removes duplicate records from a Kafka consumer. Name this class in {@code interceptor.classes},
 * and say where a record's id is in {@code dedup.unique.key}.
 *
 * <p>A record is dropped only when another record with its id has been, or will be, delivered. So
 * one that is read again after a crash or a seek is delivered again. Bad settings fail the
 * consumer's construction; after that, nothing here throws.
 */
public final class DedupInterceptor<K, V>
    implements ConsumerInterceptor<K, V>, ClusterResourceListener {
  private final DedupRuntime runtime;
  private final LongSupplier clock;
  private final RateLimitedErrorLog errorLog;
  private final ReentrantLock lock = new ReentrantLock();

  /** Commits may be reported on the heartbeat thread, which must not wait for a held batch. */
  private final Map<TopicPartition, Long> pendingCommits = new ConcurrentHashMap<>();

  private volatile String clusterId = "";
  private volatile @Nullable DedupPipeline pipeline;
  private volatile @Nullable FrameworkWarner frameworkWarner;

  /**
   * Whether the consumer has {@code once=true}, nothing guards it, and that is yet to be logged.
   */
  private volatile boolean isUnguarded;

  /** Called by Kafka. */
  public DedupInterceptor() {
    this(DedupRuntime.jvm(), System::currentTimeMillis);
  }

  DedupInterceptor(DedupRuntime runtime, LongSupplier clock) {
    this.runtime = runtime;
    this.clock = clock;
    this.errorLog = new RateLimitedErrorLog(DedupInterceptor.class, clock);
  }

  @Override
  public void configure(Map<String, ?> configuration) {
    DedupSettings settings = SettingsLoader.ofConsumer(configuration);
    close();
    isUnguarded =
        settings != null && settings.isOnce() && configuration.get(SettingsLoader.GUARDED) == null;
    if (settings != null && !settings.isOnce()) {
      frameworkWarner = new FrameworkWarner(settings, configuration);
      pipeline = runtime.openPipeline(settings, clock);
    }
  }

  @Override
  public void onUpdate(ClusterResource cluster) {
    if (cluster.clusterId() != null) {
      clusterId = cluster.clusterId();
    }
  }

  @Override
  public ConsumerRecords<K, V> onConsume(ConsumerRecords<K, V> records) {
    ConsumerRecords<K, V> result = records;
    lock.lock();
    try {
      DedupPipeline open = pipeline;
      if (open != null) {
        requireNonNull(frameworkWarner).onPoll();
        open.setCluster(clusterId);
        result = ConsumerRecordsFilter.filter(open, records);
      } else if (isUnguarded) {
        isUnguarded = false;
        LoggerFactory.getLogger(DedupInterceptor.class)
            .error(
                "This consumer has dedup.once=true, but nothing guards its listener, so it WILL BE GIVEN"
                    + " DUPLICATES. That setting needs a Spring Kafka listener container, and without Spring"
                    + " Boot the bean OnceListeners; or the agent's once.method. For the filter, remove it");
      }
    } catch (Throwable t) {
      // Kafka has moved its position already, so an Error that left poll would lose the batch.
      errorLog.log("A batch is delivered unfiltered", t);
    } finally {
      lock.unlock();
    }
    storeCommits();
    return result;
  }

  @Override
  public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {
    if (pipeline != null) {
      offsets.forEach((partition, committed) -> pendingCommits.put(partition, committed.offset()));
      storeCommits();
    }
  }

  /**
   * Stores the pending commits, unless another thread holds the lock. That thread calls this after
   * it unlocks, so no commit is left pending.
   */
  private void storeCommits() {
    while (!pendingCommits.isEmpty() && lock.tryLock()) {
      try {
        Map<TopicPartition, Long> taken = new HashMap<>(pendingCommits);
        taken.forEach(pendingCommits::remove);
        DedupPipeline open = pipeline;
        if (open != null) {
          open.setCluster(clusterId);
          open.checkRebalances();
          open.commit(taken);
        }
      } catch (Throwable t) {
        errorLog.log("A commit could not be recorded, so some duplicates may pass", t);
        return;
      } finally {
        lock.unlock();
      }
    }
  }

  @Override
  public void close() {
    lock.lock();
    try {
      DedupPipeline open = pipeline;
      pipeline = null;
      if (open != null) {
        open.close();
      }
    } catch (RuntimeException e) {
      errorLog.log("The cache did not close cleanly", e);
    } finally {
      lock.unlock();
    }
  }
}
