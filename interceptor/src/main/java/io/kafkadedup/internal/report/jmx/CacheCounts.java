package io.kafkadedup.internal.report.jmx;

import java.util.concurrent.atomic.LongAdder;

/** The calls that one group's consumers in this JVM have made to their cache. */
final class CacheCounts implements CacheCountsMBean {
  private final LongAdder calls = new LongAdder();
  private final LongAdder errors = new LongAdder();
  private final LongAdder totalNanos = new LongAdder();

  void add(long nanos, boolean failed) {
    calls.increment();
    totalNanos.add(nanos);
    if (failed) {
      errors.increment();
    }
  }

  @Override
  public long getCalls() {
    return calls.sum();
  }

  @Override
  public long getErrors() {
    return errors.sum();
  }

  @Override
  public double getDurationSeconds() {
    return totalNanos.sum() / 1e9;
  }
}
