package io.kafkadedup.internal.report.jmx;

/** The attributes of {@code io.kafkadedup:type=Topic}. */
public interface TopicCountsMBean {

  /** The sum of the six outcomes. */
  long getRecords();

  long getUnique();

  long getDuplicates();

  long getRedelivered();

  long getNoId();

  long getBypassed();

  long getUnchecked();

  /** The duplicates under {@code action=drop}. */
  long getDropped();

  /** The duplicates under {@code action=tag}. */
  long getTagged();

  /** The duplicates under {@code action=count}. */
  long getCounted();
}
