package io.kafkadedup.agent.commands;

import org.jspecify.annotations.Nullable;

/** What a scan keeps of a record that has an id. Two are equal if their ids are. */
final class Sighting {
  final long high;
  final int low;

  /** Tells the scan's partitions apart, across topics too. */
  final int partition;

  final long timestamp;

  /** A checksum of the value's bytes. */
  final int content;

  /** In a first copy: how many distinct ids came before it. */
  long idsBefore;

  Sighting(long high, int low, int partition, long timestamp, int content) {
    this.high = high;
    this.low = low;
    this.partition = partition;
    this.timestamp = timestamp;
    this.content = content;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Sighting
        && high == ((Sighting) other).high
        && low == ((Sighting) other).low;
  }

  @Override
  public int hashCode() {
    return low;
  }
}
