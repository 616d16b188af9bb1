package io.kafkadedup.internal.pipeline;

import io.kafkadedup.internal.locate.Fingerprinter;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Tells records' keys apart, for tombstones. A stored format: see docs/stored-format.md. */
final class RecordKeyHasher {
  private final Fingerprinter ids;

  RecordKeyHasher(String namespace) {
    ids = Fingerprinter.forSuppliedIds(namespace);
  }

  /** Returns 0 for no key. Keys that cannot be read count as one, so a delete resets them all. */
  long hash(ConsumerRecord<?, ?> record) {
    if (record.key() == null) {
      return 0;
    }
    return ids.locateSupplied(record.key()) ? ids.high() | 1 : 1;
  }
}
