package io.kafkadedup.internal.rule;

import org.jspecify.annotations.Nullable;

/**
 * A value that a partition keeps in the store under a name: its checkpoint, or a chunk of its
 * trailing duplicates. It remembers the bytes that it last saw there, so that each write is a
 * compare-and-set and another consumer's change is noticed.
 */
abstract class CompareAndSetValue {
  final String name;
  final String topic;
  final int partition;
  private byte @Nullable [] stored;

  CompareAndSetValue(String name, String topic, int partition) {
    this.name = name;
    this.topic = topic;
    this.partition = partition;
  }

  abstract CheckpointUpdate newWrite();

  /**
   * The store has answered with its value, to a read or, if not {@code byRead}, to a refused write.
   */
  abstract void onStoredValue(byte[] value, boolean byRead);

  void onWritten() {}

  final CheckpointUpdate newRead(long firstOffset) {
    return new CheckpointUpdate(this, null, null, 1, firstOffset);
  }

  final CheckpointUpdate newWrite(byte[] value, long ttlMs) {
    return new CheckpointUpdate(this, stored, value, ttlMs, CheckpointUpdate.NO_OFFSET);
  }

  /** Remembers what the store now holds, from its answer to a read or write. */
  final void applyResult(CheckpointUpdate update) {
    byte[] current = update.refusedFor;
    stored = current == null ? update.value() : current;
    if (current != null) {
      onStoredValue(current, update.isRead());
    } else if (!update.isRead()) {
      onWritten();
    }
  }
}
