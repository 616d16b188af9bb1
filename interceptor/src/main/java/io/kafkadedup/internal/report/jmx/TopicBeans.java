package io.kafkadedup.internal.report.jmx;

import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.DedupListener;
import io.kafkadedup.internal.report.PerTopicState;

/** Counts a consumer's records on an MBean for each topic. */
public final class TopicBeans implements DedupListener {
  private final PerTopicState<SharedBean<TopicCounts>> beans;

  public TopicBeans(DedupSettings settings) {
    beans = new PerTopicState<>(batch -> acquire(settings, batch.topic()), SharedBean::release);
  }

  private static SharedBean<TopicCounts> acquire(DedupSettings settings, String topic) {
    return SharedBean.acquire(
        new BeanName("Topic")
            .with("namespace", settings.namespace())
            .with("group", settings.group())
            .with("topic", topic),
        TopicCounts::new);
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    beans.get(batch).counts.add(batch);
  }

  @Override
  public void close() {
    beans.clear();
  }
}
