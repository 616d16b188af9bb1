package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.RedeliveryMode;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The rule for a source connector's task. Its offsets only tell records apart, and we see no
 * commits, so there is no checkpoint and every first copy counts as sent. Only the epochs show
 * whether a reset came after a first copy: each reset begins one, in all source partitions.
 */
final class SourceReadState implements ReadState {
  private static final int MAX_PARTITIONS = 1000;

  private final JvmRuleState jvm;
  private final LongSupplier clock;
  private final ExpiryPolicy entryExpiryPolicy;
  private final boolean dropsRedeliveries;

  /** So that the claims of one partition and epoch share one instance in a local cache. */
  private final Map<PartitionReadEpoch, PartitionReadEpoch> instances = new HashMap<>();

  /** Of the current record. Its epoch is 0 before the first. */
  private PartitionReadEpoch claimEpoch = new PartitionReadEpoch(0, "", 0, 0);

  /** Tombstones may have been sent without an entry before this epoch began. */
  private long tombstonesUnknownBeforeEpoch;

  SourceReadState(DedupSettings settings, JvmRuleState jvm, LongSupplier clock) {
    this.jvm = jvm;
    this.clock = clock;
    this.entryExpiryPolicy =
        new RetentionPolicy(settings.maxTtl().toMillis(), false)
            .entryExpiryPolicy(new IdLifetime());
    this.dropsRedeliveries = settings.redelivery() == RedeliveryMode.DROP;
  }

  void onRecord(int cluster, PartitionClaims record) {
    // Under redelivery=drop each record needs a new epoch. Otherwise a record that the connector
    // passes again could not be told from a claim that a retried call to the store sent twice.
    if (claimEpoch.epoch() == 0 || dropsRedeliveries || record.tombstoneCount() > 0) {
      beginEpoch();
    }
    if (instances.size() > MAX_PARTITIONS) {
      instances.clear();
    }
    claimEpoch =
        instances.computeIfAbsent(
            new PartitionReadEpoch(cluster, record.topic, record.partition, claimEpoch.epoch()),
            same -> same);
  }

  private void beginEpoch() {
    claimEpoch = claimEpoch.withEpoch(jvm.nextSourceEpoch(clock.getAsLong()));
  }

  @Override
  public Reason decide(RecordLocation first, ConflictingRecord record) {
    if (record.isOnOtherClusterThan(first)) {
      // A sink stored the first copy, or another task did for a record without an offset. It may
      // never have been sent to Kafka, so deliver this record.
      return Reason.OTHER_CLUSTER;
    } else if (record.isOutsideWindowOf(first)) {
      // This is another event with the same id, so deliver it.
      return Reason.OUTSIDE_WINDOW;
    } else if (record.isAt(first)) {
      // Connect is retrying a send, or the source has started again. Deliver the record unless the
      // user prefers loss, and in any case if a repeated tombstone would leave its row deleted.
      boolean drop =
          dropsRedeliveries && first.epoch() != claimEpoch.epoch() && record.tombstone == null;
      return drop ? Reason.DROPPED_REDELIVERY : Reason.REDELIVERY;
    } else if (isAfter(record.tombstone, first)) {
      // The row was deleted since the first copy. Deliver this record, or it would stay deleted.
      return Reason.AFTER_TOMBSTONE;
    } else if (isAfter(record.passedCopy, first)) {
      // The row may have been set back to an older value. Deliver this record, or it would stay so.
      return Reason.AFTER_PASSED_COPY;
    } else if (record.keyMatters && first.epoch() < tombstonesUnknownBeforeEpoch) {
      // Its key's tombstone may be among those that were discarded, so deliver this record.
      return Reason.TOMBSTONES_UNKNOWN;
    }
    // The source brings the first copy again until it has been sent, so drop this record.
    return Reason.OTHER_PARTITION;
  }

  private static boolean isAfter(@Nullable RecordLocation reset, RecordLocation first) {
    return reset != null && reset.epoch() > first.epoch();
  }

  @Override
  public PartitionReadEpoch claimEpoch() {
    return claimEpoch;
  }

  @Override
  public long latestEpoch() {
    return claimEpoch.epoch();
  }

  /** A source's partitions are not Kafka's, so a reset applies to the whole topic. */
  @Override
  public String resetScope() {
    return claimEpoch.topic();
  }

  @Override
  public ExpiryPolicy entryExpiryPolicy() {
    return entryExpiryPolicy;
  }

  @Override
  public boolean mayHaveResetFor(RecordLocation first, long offset) {
    return true;
  }

  @Override
  public boolean mayHaveReadBefore(long offset) {
    return true;
  }

  @Override
  public void queueDoneLookup(RecordLocation first) {}

  @Override
  public boolean isDone(RecordLocation first) {
    return false;
  }

  @Override
  public boolean adopts(RecordLocation first) {
    return false;
  }

  @Override
  public void onPassedCopy(long offset) {
    beginEpoch();
  }

  @Override
  public void onResetsStored() {}

  @Override
  public void onResetsDiscarded() {
    beginEpoch();
    tombstonesUnknownBeforeEpoch = claimEpoch.epoch();
  }
}
