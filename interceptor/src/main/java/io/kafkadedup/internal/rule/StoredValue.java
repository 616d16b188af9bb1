package io.kafkadedup.internal.rule;

import org.jspecify.annotations.Nullable;

/** A named value that a partition keeps in the store, as one consumer knows it. */
abstract class StoredValue {
  final String name;
  final String topic;
  final int partition;
  private byte @Nullable [] stored;

  StoredValue(String name, String topic, int partition) {
    this.name = name;
    this.topic = topic;
    this.partition = partition;
  }

  abstract CheckpointUpdate write();

  /** Told of a value in the store that this consumer did not expect there. */
  abstract void found(byte[] value, boolean byRead);

  void written() {}

  final CheckpointUpdate read(long firstOffset) {
    return new CheckpointUpdate(this, null, null, 1, firstOffset);
  }

  final CheckpointUpdate write(byte[] value, long ttlMillis) {
    return new CheckpointUpdate(this, stored, value, ttlMillis, CheckpointUpdate.NO_OFFSET);
  }

  /** Learns from the store's answer. */
  final void settle(CheckpointUpdate swap) {
    byte[] current = swap.refusedFor;
    stored = current == null ? swap.value() : current;
    if (current != null) {
      found(current, swap.isRead());
    } else if (!swap.isRead()) {
      written();
    }
  }
}
