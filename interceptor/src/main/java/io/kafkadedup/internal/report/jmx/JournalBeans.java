package io.kafkadedup.internal.report.jmx;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.DedupListener;
import org.jspecify.annotations.Nullable;

/** Shows a journal's work on an MBean. */
public final class JournalBeans implements DedupListener {
  private final DedupSettings settings;
  private @Nullable SharedBean<JournalCounts> bean;

  public JournalBeans(DedupSettings settings) {
    this.settings = settings;
  }

  @Override
  public void start() {
    BeanName name = new BeanName("Journal").with("namespace", settings.namespace());
    bean = SharedBean.acquire(name, JournalCounts::new);
  }

  @Override
  public void onJournalRestored(long ids, long nanos) {
    if (bean != null) {
      bean.counts.restores.increment();
      bean.counts.restoredIds.add(ids);
      bean.counts.restoreNanos.add(nanos);
    }
  }

  @Override
  public void onJournalAppended(long bytes) {
    if (bean != null) {
      bean.counts.writtenBytes.add(bytes);
    }
  }

  @Override
  public void onJournalError(String kind, long times) {
    if (bean != null) {
      bean.counts.errors.add(times);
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
