package io.kafkadedup.internal.report.metrics;

import java.util.List;

/** Every metric. The names are kept for good. */
public enum DedupMetric {
  RECORDS("records", "{record}", "Records of selected topics, by outcome"),
  DUPLICATES("duplicates", "{record}", "Duplicates, by what was done to them"),
  CONFLICTS("conflicts", "{record}", "Sampled duplicates that differ from a record with their id"),
  ONCE_CALLS("once.calls", "{call}", "Calls of Deduplicator.once, by outcome"),
  CACHE_DURATION(
      "cache.duration", "s", "The time of one cache call, which usually serves a whole poll"),
  CACHE_ERRORS("cache.errors", "{call}", "Failed cache calls"),
  CACHE_SIZE("cache.size", "{id}", "Ids in a local cache that have not expired"),
  CACHE_EVICTIONS("cache.evictions", "{id}", "Ids pushed out of a local cache before their TTL"),
  JOURNAL_RESTORE_DURATION(
      "journal.restore.duration", "s", "The time to read one partition's ids from the journal"),
  JOURNAL_RESTORED("journal.restored", "{id}", "Ids read back from the journal"),
  JOURNAL_WRITTEN("journal.written", "By", "The keys and values appended to the journal"),
  JOURNAL_ERRORS("journal.errors", "{error}", "Failed reads and writes, and entries lost");

  /** From a batch in a local cache to a time-out of Redis. */
  private static final List<Double> CACHE_BUCKETS =
      List.of(
          0.00001, 0.00005, 0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1,
          0.25, 0.5, 1.0, 2.5, 5.0);

  /** From an empty journal to beyond the default {@code journal.restore.timeout}, a minute. */
  private static final List<Double> RESTORE_BUCKETS =
      List.of(0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 20.0, 30.0, 60.0, 120.0);

  public final String fullName;
  public final String unit;
  public final String description;

  DedupMetric(String name, String unit, String description) {
    this.fullName = "kafka.dedup." + name;
    this.unit = unit;
    this.description = description;
  }

  /** The upper bounds of a timer's buckets, in seconds. */
  public List<Double> buckets() {
    return this == JOURNAL_RESTORE_DURATION ? RESTORE_BUCKETS : CACHE_BUCKETS;
  }
}
