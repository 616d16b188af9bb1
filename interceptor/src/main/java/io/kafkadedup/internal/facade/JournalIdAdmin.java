package io.kafkadedup.internal.facade;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.cache.journal.JournalCommandClient;
import io.kafkadedup.internal.cache.journal.JournalCommandClient.JournaledId;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A namespace's ids in its journal. */
final class JournalIdAdmin implements IdAdmin {
  private final JournalCommandClient journal;

  JournalIdAdmin(JournalCommandClient journal) {
    this.journal = journal;
  }

  @Override
  public Map<Fingerprint, StoredId> find(String topic, int partition, Collection<Fingerprint> ids) {
    Map<Fingerprint, StoredId> found = new HashMap<>();
    for (JournaledId each : journal.find(topic, partition, ids)) {
      found.put(each.id, new StoredId(each.firstCopy, Instant.ofEpochMilli(each.expiryMs)));
    }
    return found;
  }

  @Override
  public Set<Fingerprint> forget(String topic, int partition, Collection<Fingerprint> ids) {
    List<JournaledId> found = journal.find(topic, partition, ids);
    journal.forget(topic, partition, found);
    return found.stream().map(each -> each.id).collect(Collectors.toSet());
  }

  @Override
  public long count() {
    return journal.count();
  }

  @Override
  public long forgetAll() {
    long count = journal.count();
    journal.forgetAll();
    return count;
  }

  @Override
  public void close() {
    journal.close();
  }
}
