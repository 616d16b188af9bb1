package io.kafkadedup.internal.rule;

import java.util.Arrays;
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

  /** The store has answered a read, or refused a write, with a value that we had not seen. */
  abstract void onStoredValue(byte[] value);

  /** The store has no value: a read found none, or a delete has worked. */
  abstract void onAbsent();

  abstract void onWritten();

  final CheckpointUpdate newRead(long firstOffset) {
    return new CheckpointUpdate(this, null, null, 1, firstOffset);
  }

  final CheckpointUpdate newWrite(byte[] value, long ttlMs) {
    return new CheckpointUpdate(this, stored, value, ttlMs, CheckpointUpdate.NO_OFFSET);
  }

  /** If the stored value is unknown, this is refused, and its retry deletes it. */
  final CheckpointUpdate newDelete() {
    return new CheckpointUpdate(this, stored, null, 1, CheckpointUpdate.NO_OFFSET);
  }

  /** Remembers what the store now holds, from its answer. */
  final void applyResult(CheckpointUpdate update) {
    byte[] current = update.refusedFor();
    byte[] before = stored;
    stored = current == null ? update.value() : current;
    if (stored == null) {
      onAbsent();
    } else if (current == null) {
      onWritten();
    } else if (!Arrays.equals(current, before)) {
      onStoredValue(current);
    }
  }
}
