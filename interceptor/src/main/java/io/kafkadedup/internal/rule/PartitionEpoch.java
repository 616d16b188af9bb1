package io.kafkadedup.internal.rule;

import org.jspecify.annotations.Nullable;

/** A partition, and the reading of it that made a claim. The claims of one reading share one. */
public final class PartitionEpoch {
  private final int cluster;
  private final String topic;
  private final int partition;
  private final long reading;
  private final long turn;

  public PartitionEpoch(int cluster, String topic, int partition, long reading) {
    this(cluster, topic, partition, reading, 0);
  }

  private PartitionEpoch(int cluster, String topic, int partition, long reading, long turn) {
    this.turn = turn;
    this.cluster = cluster;
    this.topic = topic;
    this.partition = partition;
    this.reading = reading;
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

  /** The reading's number: its start in epoch milliseconds, raised above those before it. */
  public long reading() {
    return reading;
  }

  /**
   * When the claim was made, in this JVM's {@link RebalanceSequence}. Only a local cache keeps it.
   */
  long turn() {
    return turn;
  }

  PartitionEpoch inTurn(long now) {
    return now == turn ? this : new PartitionEpoch(cluster, topic, partition, reading, now);
  }

  boolean samePartition(PartitionEpoch other) {
    return cluster == other.cluster && partition == other.partition && topic.equals(other.topic);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PartitionEpoch
        && reading == ((PartitionEpoch) other).reading
        && turn == ((PartitionEpoch) other).turn
        && samePartition((PartitionEpoch) other);
  }

  @Override
  public int hashCode() {
    return (topic.hashCode() * 31 + partition) * 31 + Long.hashCode(reading);
  }
}
