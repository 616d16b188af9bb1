package io.kafkadedup.internal.report.jmx;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.DedupListener;
import io.kafkadedup.internal.report.OnceOutcome;
import org.jspecify.annotations.Nullable;

/** Counts a Deduplicator's calls on its namespace's MBean. */
public final class OnceBeans implements DedupListener {
  private final BeanName name;
  private @Nullable SharedBean<OnceCounts> bean;

  public OnceBeans(DedupSettings settings) {
    name = new BeanName("Deduplicator").with("namespace", settings.namespace());
  }

  @Override
  public void start() {
    bean = SharedBean.acquire(name, OnceCounts::new);
  }

  @Override
  public void onOnceCompleted(OnceOutcome outcome) {
    if (bean != null) {
      bean.counts.add(outcome);
    }
  }

  @Override
  public void close() {
    if (bean != null) {
      bean.release();
      bean = null;
    }
  }
}
