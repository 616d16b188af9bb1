package io.kafkadedup.internal.report.jmx;

import static io.kafkadedup.internal.report.jmx.MBeanType.CACHE;
import static io.kafkadedup.internal.report.jmx.MBeanType.DEDUPLICATOR;
import static io.kafkadedup.internal.report.jmx.MBeanType.JOURNAL;
import static io.kafkadedup.internal.report.jmx.MBeanType.LOCAL_CACHE;
import static io.kafkadedup.internal.report.jmx.MBeanType.TOPIC;
import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.event.OnceOutcome;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Every attribute of every MBean. Released names never change. */
enum MBeanAttribute {
  RECORDS(TOPIC, "Records"),
  UNIQUE(TOPIC, "Unique", RecordOutcome.UNIQUE),
  DUPLICATES(TOPIC, "Duplicates", RecordOutcome.DUPLICATE),
  REDELIVERED(TOPIC, "Redelivered", RecordOutcome.REDELIVERED),
  NO_ID(TOPIC, "NoId", RecordOutcome.NO_ID),
  BYPASSED(TOPIC, "Bypassed", RecordOutcome.BYPASSED),
  UNCHECKED(TOPIC, "Unchecked", RecordOutcome.UNCHECKED),
  DROPPED(TOPIC, "Dropped", DuplicateAction.DROP),
  TAGGED(TOPIC, "Tagged", DuplicateAction.TAG),
  COUNTED(TOPIC, "Counted", DuplicateAction.COUNT),
  CONFLICTS(TOPIC, "Conflicts"),

  CACHE_CALLS(CACHE, "Calls"),
  CACHE_ERRORS(CACHE, "Errors"),
  CACHE_DURATION(CACHE, "DurationSeconds"),

  /** The only one that is not a counter. */
  CACHE_SIZE(LOCAL_CACHE, "Size"),
  CACHE_EVICTIONS(LOCAL_CACHE, "Evictions"),

  JOURNAL_RESTORES(JOURNAL, "Restores"),
  JOURNAL_RESTORED_IDS(JOURNAL, "RestoredIds"),
  JOURNAL_RESTORE_DURATION(JOURNAL, "RestoreSeconds"),
  JOURNAL_WRITTEN_BYTES(JOURNAL, "WrittenBytes"),
  JOURNAL_ERRORS(JOURNAL, "Errors"),

  ONCE_CALLS(DEDUPLICATOR, "Calls"),
  ONCE_RAN(DEDUPLICATOR, "Ran", OnceOutcome.RAN),
  ONCE_DUPLICATES(DEDUPLICATOR, "Duplicates", OnceOutcome.DUPLICATE),
  ONCE_FAILED(DEDUPLICATOR, "Failed", OnceOutcome.FAILED),
  ONCE_IN_PROGRESS(DEDUPLICATOR, "InProgress", OnceOutcome.IN_PROGRESS),
  ONCE_CACHE_DOWN(DEDUPLICATOR, "CacheDown", OnceOutcome.CACHE_DOWN),
  ONCE_UNRECORDED(DEDUPLICATOR, "Unrecorded", OnceOutcome.UNRECORDED),
  ONCE_LEASE_LOST(DEDUPLICATOR, "LeaseLost", OnceOutcome.LEASE_LOST);

  private static final Map<Enum<?>, MBeanAttribute> BY_COUNTED = new HashMap<>();

  static {
    for (MBeanAttribute attribute : values()) {
      if (attribute.counted != null) {
        BY_COUNTED.put(attribute.counted, attribute);
      }
    }
  }

  final MBeanType type;
  final String jmxName;
  private final @Nullable Enum<?> counted;

  MBeanAttribute(MBeanType type, String jmxName) {
    this(type, jmxName, null);
  }

  MBeanAttribute(MBeanType type, String jmxName, @Nullable Enum<?> counted) {
    this.type = type;
    this.jmxName = jmxName;
    this.counted = counted;
  }

  /** The attribute that counts an outcome, or the duplicates under an action. */
  static MBeanAttribute counting(Enum<?> outcomeOrAction) {
    return requireNonNull(BY_COUNTED.get(outcomeOrAction));
  }

  /** Whether it is counted in nanoseconds, and shown as a double in seconds. Others are longs. */
  boolean isDuration() {
    return jmxName.endsWith("Seconds");
  }
}
