package io.kafkadedup.internal.report.jmx;

import static io.kafkadedup.internal.report.jmx.MBeanRegistry.key;

import io.kafkadedup.internal.SharedRegistry.SharedReference;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.event.OnceOutcome;
import io.kafkadedup.internal.report.PerTopicState;
import io.kafkadedup.internal.report.jmx.MBeanRegistry.MBeanRegistration;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Counts the events of one consumer or {@code Deduplicator} on the MBeans that it shares. */
public final class JmxListener implements DedupListener {
  private static final RecordOutcome[] OUTCOMES = RecordOutcome.values();

  private final MBeanRegistry registry;
  private final DedupSettings settings;
  private final @Nullable LocalCacheStats cache;
  private final boolean isDeduplicator;

  /** The MBeans that exist from the start. A topic's is registered at its first batch. */
  private final Map<MBeanType, SharedReference<MBeanRegistration>> mbeans =
      new EnumMap<>(MBeanType.class);

  private final PerTopicState<SharedReference<MBeanRegistration>> topicMBeans;

  /** The cache is null unless it is in this JVM. */
  public JmxListener(
      MBeanRegistry registry,
      DedupSettings settings,
      @Nullable LocalCacheStats cache,
      boolean isDeduplicator) {
    this.registry = registry;
    this.settings = settings;
    this.cache = cache;
    this.isDeduplicator = isDeduplicator;
    topicMBeans = new PerTopicState<>(this::acquireTopicMBean, SharedReference::release);
  }

  @Override
  public void start() {
    String method = key("method", settings.cache().name());
    mbeans.put(MBeanType.CACHE, acquire(MBeanType.CACHE, key("group", settings.group()) + method));
    if (cache != null) {
      SharedReference<MBeanRegistration> local = acquire(MBeanType.LOCAL_CACHE, method);
      mbeans.put(MBeanType.LOCAL_CACHE, local);
      local.get().mbean.caches.add(cache);
    }
    if (settings.hasJournal()) {
      mbeans.put(MBeanType.JOURNAL, acquire(MBeanType.JOURNAL, ""));
    }
    if (isDeduplicator) {
      mbeans.put(MBeanType.DEDUPLICATOR, acquire(MBeanType.DEDUPLICATOR, ""));
    }
  }

  private SharedReference<MBeanRegistration> acquireTopicMBean(PartitionBatch batch) {
    return acquire(MBeanType.TOPIC, key("group", settings.group()) + key("topic", batch.topic()));
  }

  private SharedReference<MBeanRegistration> acquire(MBeanType type, String moreKeys) {
    return registry.acquire(type, key("namespace", settings.namespace()) + moreKeys);
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    DedupMBean mbean = topicMBeans.get(batch).get().mbean;
    mbean.add(MBeanAttribute.RECORDS, batch.size());
    if (batch.conflicts() > 0) {
      mbean.add(MBeanAttribute.CONFLICTS, batch.conflicts());
    }
    for (RecordOutcome outcome : OUTCOMES) {
      int count = batch.count(outcome);
      if (count > 0) {
        mbean.add(MBeanAttribute.counting(outcome), count);
        if (outcome == RecordOutcome.DUPLICATE) {
          mbean.add(MBeanAttribute.counting(batch.action()), count);
        }
      }
    }
  }

  @Override
  public void onCacheCall(long nanos, @Nullable Throwable failure) {
    add(MBeanAttribute.CACHE_CALLS, 1);
    add(MBeanAttribute.CACHE_DURATION, nanos);
    if (failure != null) {
      add(MBeanAttribute.CACHE_ERRORS, 1);
    }
  }

  @Override
  public void onEvicted(long ids) {
    add(MBeanAttribute.CACHE_EVICTIONS, ids);
  }

  @Override
  public void onJournalRestored(long ids, long nanos) {
    add(MBeanAttribute.JOURNAL_RESTORES, 1);
    add(MBeanAttribute.JOURNAL_RESTORED_IDS, ids);
    add(MBeanAttribute.JOURNAL_RESTORE_DURATION, nanos);
  }

  @Override
  public void onJournalAppended(long bytes) {
    add(MBeanAttribute.JOURNAL_WRITTEN_BYTES, bytes);
  }

  @Override
  public void onJournalError(String kind, long times) {
    add(MBeanAttribute.JOURNAL_ERRORS, times);
  }

  @Override
  public void onOnceCompleted(OnceOutcome outcome) {
    add(MBeanAttribute.ONCE_CALLS, 1);
    add(MBeanAttribute.counting(outcome), 1);
  }

  /** Does nothing if the attribute's MBean could not be registered, or has been released. */
  private void add(MBeanAttribute attribute, long amount) {
    SharedReference<MBeanRegistration> reference = mbeans.get(attribute.type);
    if (reference != null) {
      reference.get().mbean.add(attribute, amount);
    }
  }

  @Override
  public void close() {
    SharedReference<MBeanRegistration> local = mbeans.get(MBeanType.LOCAL_CACHE);
    if (local != null && cache != null) {
      local.get().mbean.caches.remove(cache);
    }
    mbeans.values().forEach(SharedReference::release);
    mbeans.clear();
    topicMBeans.clear();
  }
}
