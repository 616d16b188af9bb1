package io.kafkadedup.internal.cache;

/** The state of a cache in this JVM. Consumers that share one see the same object. */
public interface LocalCacheStats {

  /** Empty if the cache is private to one consumer. */
  String namespace();

  /** The ids held that have not expired. */
  long size();

  /** The ids that were ever pushed out before they expired. */
  long evictions();

  /** How long the last of those had been held, in milliseconds. */
  long windowMillis();

  /** If it has a journal, tells what that has done since anybody last asked. */
  default void drainEvents(JournalEvents events) {}
}
