package io.kafkadedup.internal.facade;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.Fingerprint;
import java.util.Collection;
import java.util.Map;
import java.util.Set;

/**
 * Looks up and deletes one namespace's ids, in Redis or in a journal. Each method throws {@link
 * CacheFailure} if the cache cannot be reached. Only a journal needs the partition.
 */
public interface IdAdmin extends AutoCloseable {
  /** The ids that are stored. The others are left out. */
  Map<Fingerprint, StoredId> find(String topic, int partition, Collection<Fingerprint> ids);

  /** Lets the next record with each of these ids through. Returns those that were stored. */
  Set<Fingerprint> forget(String topic, int partition, Collection<Fingerprint> ids);

  long count();

  /** Returns how many ids there were. */
  long forgetAll();

  @Override
  void close();
}
