package io.kafkadedup.agent.commands.scan;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.facade.CommandFacade;
import io.kafkadedup.internal.facade.IdReader;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Finds the id of each record that {@code scan} reads, and counts the records that are bypassed or
 * have none.
 */
final class IdExtractor implements TimestampOrderedReader.RecordExtractor {
  private final Map<String, IdReader> idReaders = new HashMap<>();
  private final Map<String, IdReader> contentReaders = new HashMap<>();
  private final CRC32C checksum = new CRC32C();
  private final CommandFacade library;
  private final RecordDeserializer deserializer;

  final boolean hasContentKey;

  long records;
  long bypassed;
  long noId;

  /** Where the first record without an id is, and why it has none. */
  @Nullable String noIdExample;

  IdExtractor(CommandFacade library, Collection<String> topics, RecordDeserializer deserializer) {
    this.library = library;
    this.deserializer = deserializer;
    hasContentKey = topics.stream().anyMatch(library::hasContentKey);
    for (String topic : topics) {
      // The fingerprints are compared only with each other, so any namespace will do.
      IdReader idReader = library.idReader("scan", topic);
      if (idReader == null) {
        throw CommandException.noUniqueKey(topic);
      }
      idReaders.put(topic, idReader);
      if (library.readsContent(topic)) {
        contentReaders.put(topic, library.topicContentReader(topic));
      }
    }
  }

  @Override
  public long records() {
    return records;
  }

  @Override
  public @Nullable ScannedRecord extract(
      ConsumerRecord<byte[], byte[]> raw, TopicPartition partition) {
    records++;
    if (library.isBypassed(raw)) {
      bypassed++;
      return null;
    }
    ConsumerRecord<?, ?> record;
    try {
      record = deserializer.apply(raw);
    } catch (RuntimeException e) {
      // Only the type, because the message may quote the record.
      countNoId(raw, () -> "a deserializer threw " + e.getClass().getName());
      return null;
    }
    IdReader idReader = requireNonNull(idReaders.get(raw.topic()));
    Fingerprint id = idReader.read(record);
    if (id == null) {
      countNoId(raw, () -> idReader.whyNoId(record));
      return null;
    }
    return new ScannedRecord(
        id.high, id.low, partition, raw.offset(), raw.timestamp(), contentHash(raw, record));
  }

  /**
   * A 32-bit hash by which copies are compared: of the value's bytes or, under {@code
   * record:content}, of its content, as spacing and the ignored fields may then differ. Tombstones
   * never get here.
   */
  private int contentHash(ConsumerRecord<byte[], byte[]> raw, ConsumerRecord<?, ?> record) {
    IdReader contentReader = contentReaders.get(raw.topic());
    Fingerprint content = contentReader == null ? null : contentReader.read(record);
    if (content != null) {
      return content.low;
    }
    checksum.reset();
    checksum.update(raw.value());
    return (int) checksum.getValue();
  }

  private void countNoId(ConsumerRecord<?, ?> record, Supplier<String> reason) {
    if (noId++ == 0) {
      noIdExample =
          record.topic() + "-" + record.partition() + "@" + record.offset() + ": " + reason.get();
    }
  }
}
