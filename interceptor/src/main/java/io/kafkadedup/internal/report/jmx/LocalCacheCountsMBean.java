package io.kafkadedup.internal.report.jmx;

/** The attributes of {@code io.kafkadedup:type=LocalCache}. */
public interface LocalCacheCountsMBean {

  /** The ids held that have not expired. */
  long getSize();

  /** The ids that were pushed out before they expired. */
  long getEvictions();
}
