package io.kafkadedup.internal.rule;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A partition, and the read epoch in which a first copy was stored from it. The claims of one epoch
 * share one instance.
 */
public final class PartitionReadEpoch {
  private final int cluster;
  private final String topic;
  private final int partition;
  private final long epoch;
  private final long rebalanceSequence;

  public PartitionReadEpoch(int cluster, String topic, int partition, long epoch) {
    this(cluster, topic, partition, epoch, 0);
  }

  private PartitionReadEpoch(
      int cluster, String topic, int partition, long epoch, long rebalanceSequence) {
    this.rebalanceSequence = rebalanceSequence;
    this.cluster = cluster;
    this.topic = topic;
    this.partition = partition;
    this.epoch = epoch;
  }

  /** The hash under which a Kafka cluster's id is stored. */
  public static int hashCluster(String id) {
    CRC32 crc = new CRC32();
    crc.update(id.getBytes(UTF_8));
    return (int) crc.getValue();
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

  /**
   * The read epoch: its start time, raised above all earlier epochs if need be. It is in
   * milliseconds, or for a source connector in microseconds.
   */
  public long epoch() {
    return epoch;
  }

  /** The {@link RebalanceSequence} number when the claim was made. Only a local cache stores it. */
  long rebalanceSequence() {
    return rebalanceSequence;
  }

  PartitionReadEpoch withRebalanceSequence(long sequence) {
    return sequence == rebalanceSequence
        ? this
        : new PartitionReadEpoch(cluster, topic, partition, epoch, sequence);
  }

  PartitionReadEpoch withEpoch(long number) {
    return new PartitionReadEpoch(cluster, topic, partition, number);
  }

  /** An order of the partitions on which all processes agree. */
  boolean sortsBefore(PartitionReadEpoch other) {
    return topic.equals(other.topic)
        ? partition < other.partition
        : topic.compareTo(other.topic) < 0;
  }

  boolean isSamePartition(PartitionReadEpoch other) {
    return cluster == other.cluster && partition == other.partition && topic.equals(other.topic);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PartitionReadEpoch
        && epoch == ((PartitionReadEpoch) other).epoch
        && rebalanceSequence == ((PartitionReadEpoch) other).rebalanceSequence
        && isSamePartition((PartitionReadEpoch) other);
  }

  @Override
  public int hashCode() {
    return (topic.hashCode() * 31 + partition) * 31 + Long.hashCode(epoch);
  }
}
