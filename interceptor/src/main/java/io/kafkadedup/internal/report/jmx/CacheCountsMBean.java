package io.kafkadedup.internal.report.jmx;

/** The attributes of {@code io.kafkadedup:type=Cache}. */
public interface CacheCountsMBean {

  /** All calls, the failed ones too. */
  long getCalls();

  long getErrors();

  /** The time that all calls took together. */
  double getDurationSeconds();
}
