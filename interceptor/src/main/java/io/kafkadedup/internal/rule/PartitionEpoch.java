package io.kafkadedup.internal.rule;

import org.jspecify.annotations.Nullable;

/**
 * A partition, and the read epoch in which a first copy was stored from it. The claims of one epoch
 * share one instance.
 */
public final class PartitionEpoch {
  private final int cluster;
  private final String topic;
  private final int partition;
  private final long epoch;
  private final long rebalanceSequence;

  public PartitionEpoch(int cluster, String topic, int partition, long epoch) {
    this(cluster, topic, partition, epoch, 0);
  }

  private PartitionEpoch(
      int cluster, String topic, int partition, long epoch, long rebalanceSequence) {
    this.rebalanceSequence = rebalanceSequence;
    this.cluster = cluster;
    this.topic = topic;
    this.partition = partition;
    this.epoch = epoch;
  }

  /** A hash of the Kafka cluster's id. */
  public int cluster() {
    return cluster;
  }

  public String topic() {
    return topic;
  }

  public int partition() {
    return partition;
  }

  /** The read epoch: its start time in milliseconds, raised above all earlier epochs if need be. */
  public long epoch() {
    return epoch;
  }

  /** The {@link RebalanceSequence} number when the claim was made. Only a local cache stores it. */
  long rebalanceSequence() {
    return rebalanceSequence;
  }

  PartitionEpoch withRebalanceSequence(long sequence) {
    return sequence == rebalanceSequence
        ? this
        : new PartitionEpoch(cluster, topic, partition, epoch, sequence);
  }

  boolean isSamePartition(PartitionEpoch other) {
    return cluster == other.cluster && partition == other.partition && topic.equals(other.topic);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PartitionEpoch
        && epoch == ((PartitionEpoch) other).epoch
        && rebalanceSequence == ((PartitionEpoch) other).rebalanceSequence
        && isSamePartition((PartitionEpoch) other);
  }

  @Override
  public int hashCode() {
    return (topic.hashCode() * 31 + partition) * 31 + Long.hashCode(epoch);
  }
}
