package io.kafkadedup.internal.facade;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.locate.Fingerprinter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Finds ids for a command, with the same code as a consumer. For one thread at a time. */
public final class IdReader {
  private final Fingerprinter fingerprinter;
  private final boolean hasUniqueKey;

  IdReader(Fingerprinter fingerprinter, boolean hasUniqueKey) {
    this.fingerprinter = fingerprinter;
    this.hasUniqueKey = hasUniqueKey;
  }

  /** Null if the record has no id. */
  public @Nullable Fingerprint read(ConsumerRecord<?, ?> record) {
    return fingerprinter.locate(record) ? fingerprinter.fingerprint() : null;
  }

  /** The record's id as short text, or null if it has none. */
  public @Nullable String idText(ConsumerRecord<?, ?> record) {
    return fingerprinter.idText(record);
  }

  /** The likely reason why a record has no id. It quotes nothing from the record. */
  public String whyNoId(ConsumerRecord<?, ?> record) {
    return fingerprinter.whyNoId(record);
  }

  /**
   * The fingerprints under which a typed id may be stored. There can be several, because the
   * alternatives of a unique.key such as {@code id|lower(ref)} read one text differently. Empty if
   * the text cannot be an id.
   *
   * @param parts one text for each part of a composite id
   */
  public Set<Fingerprint> readTyped(int partition, List<String> parts) {
    Set<Fingerprint> found = new LinkedHashSet<>();
    for (int alternative = 0; alternative < fingerprinter.alternatives(); alternative++) {
      if (hasUniqueKey
          ? fingerprinter.locate(partition, parts, alternative)
          : fingerprinter.locate(partition, parts)) {
        found.add(fingerprinter.fingerprint());
      }
    }
    return found;
  }
}
