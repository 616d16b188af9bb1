package io.kafkadedup.internal.cache.compact;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.function.IntConsumer;

/**
 * A FIFO queue of the entries that have one ttl, so the head is the oldest and the next to expire.
 */
final class ExpiryQueue {
  final long ttlMs;
  private final EntrySlabs entries;

  /** The chunks after the one that holds the head. */
  private final Deque<Integer> laterChunks = new ArrayDeque<>();

  private int head;
  private int tail;
  private int freeInTailChunk;
  private long length;

  ExpiryQueue(EntrySlabs entries, long ttlMs) {
    this.entries = entries;
    this.ttlMs = ttlMs;
  }

  boolean isEmpty() {
    return length == 0;
  }

  long length() {
    return length;
  }

  int head() {
    return head;
  }

  void makeRoom() {
    if (freeInTailChunk == 0) {
      tail = entries.takeChunk();
      if (length == 0) {
        head = tail;
      } else {
        laterChunks.addLast(tail);
      }
      freeInTailChunk = EntrySlabs.PER_CHUNK;
    }
  }

  /** The entry that {@link #append} will return. */
  int next() {
    return tail;
  }

  /** Returns the entry to fill. {@link #makeRoom} comes first. */
  int append() {
    freeInTailChunk--;
    length++;
    return tail++;
  }

  void forEach(IntConsumer visitor) {
    Iterator<Integer> chunks = laterChunks.iterator();
    int entry = head;
    for (long left = length; left > 0; left--) {
      visitor.accept(entry);
      entry = (entry + 1) % EntrySlabs.PER_CHUNK == 0 && left > 1 ? chunks.next() : entry + 1;
    }
  }

  void dropHead() {
    length--;
    if (++head % EntrySlabs.PER_CHUNK == 0) {
      entries.returnChunk(head - EntrySlabs.PER_CHUNK);
      head = laterChunks.isEmpty() ? 0 : laterChunks.removeFirst();
    }
  }
}
