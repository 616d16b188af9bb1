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
  private final Map<String, IdReader> idsByTopic = new HashMap<>();
  private final Map<String, IdReader> contentsByTopic = new HashMap<>();
  private final CRC32C checksum = new CRC32C();
  private final CommandFacade library;
  private final RecordDeserializer deserializers;

  long records;
  long bypassed;
  long noId;

  /** Where the first record without an id is, and why it has none. */
  @Nullable String noIdExample;

  IdExtractor(CommandFacade library, Collection<String> topics, RecordDeserializer deserializers) {
    this.library = library;
    this.deserializers = deserializers;
    for (String topic : topics) {
      IdReader ids = library.idReader("scan", topic);
      if (ids == null) {
        throw CommandException.noUniqueKey(topic);
      }
      idsByTopic.put(topic, ids);
      if (library.readsContent(topic)) {
        contentsByTopic.put(topic, library.topicContentReader(topic));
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
      record = deserializers.apply(raw);
    } catch (RuntimeException e) {
      // Only the type, because the message may quote the record.
      countNoId(raw, () -> "a deserializer threw " + e.getClass().getName());
      return null;
    }
    IdReader ids = requireNonNull(idsByTopic.get(raw.topic()));
    Fingerprint id = ids.read(record);
    if (id == null) {
      countNoId(raw, () -> ids.whyNoId(record));
      return null;
    }
    return new ScannedRecord(
        id.high, id.low, partition, raw.offset(), raw.timestamp(), content(raw, record));
  }

  /** Under {@code record:content}, spacing and the ignored fields are meant to differ. */
  private int content(ConsumerRecord<byte[], byte[]> raw, ConsumerRecord<?, ?> record) {
    IdReader contents = contentsByTopic.get(raw.topic());
    Fingerprint content = contents == null ? null : contents.read(record);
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
