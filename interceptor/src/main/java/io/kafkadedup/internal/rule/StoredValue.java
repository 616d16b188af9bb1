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
  abstract void onUnexpectedValue(byte[] value, boolean byRead);

  void onWritten() {}

  final CheckpointUpdate read(long firstOffset) {
    return new CheckpointUpdate(this, null, null, 1, firstOffset);
  }

  final CheckpointUpdate write(byte[] value, long ttlMs) {
    return new CheckpointUpdate(this, stored, value, ttlMs, CheckpointUpdate.NO_OFFSET);
  }

  /** Learns from the store's answer. */
  final void applyResult(CheckpointUpdate update) {
    byte[] current = update.refusedFor;
    stored = current == null ? update.value() : current;
    if (current != null) {
      onUnexpectedValue(current, update.isRead());
    } else if (!update.isRead()) {
      onWritten();
    }
  }
}
