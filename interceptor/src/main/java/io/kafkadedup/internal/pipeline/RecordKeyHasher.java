package io.kafkadedup.internal.pipeline;

import io.kafkadedup.internal.locate.Fingerprinter;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Hashes a record's key, to match it with tombstones. A stored format: see docs/stored-format.md.
 */
public final class RecordKeyHasher {
  private final Fingerprinter ids;

  public RecordKeyHasher(String namespace) {
    ids = Fingerprinter.forSuppliedIds(namespace);
  }

  /**
   * Returns 0 for no key. All keys that cannot be read get the same hash, so a tombstone for one
   * lets copies through for all of them, and no row stays deleted.
   */
  public long hash(ConsumerRecord<?, ?> record) {
    if (record.key() == null) {
      return 0;
    }
    return ids.locateTombstoneKey(record.key()) ? ids.high() | 1 : 1;
  }
}
