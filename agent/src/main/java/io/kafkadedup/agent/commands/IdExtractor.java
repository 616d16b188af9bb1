package io.kafkadedup.agent.commands;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.locate.IdScope;
import io.kafkadedup.internal.locate.UniqueKey;
import io.kafkadedup.internal.pipeline.BypassMatcher;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Turns the records that a consumer would check into sightings, and counts the others. */
final class IdExtractor implements TimestampOrderedReader.RecordExtractor {
  private final Map<String, Fingerprinter> idsByTopic = new HashMap<>();
  private final Map<String, Fingerprinter> contentsByTopic = new HashMap<>();
  private final CRC32C checksum = new CRC32C();
  private final BypassMatcher bypass;
  private final RecordDeserializer deserializers;

  long records;
  long bypassed;
  long noId;

  /** Where the first record without an id is, and why it has none. */
  @Nullable String noIdExample;

  IdExtractor(DedupSettings settings, Collection<String> topics, RecordDeserializer deserializers) {
    this.bypass = new BypassMatcher(settings.bypassPrefixes());
    this.deserializers = deserializers;
    for (String topic : topics) {
      idsByTopic.put(topic, Fingerprinters.of(settings, "scan", topic));
      UniqueKey key = settings.topic(topic).uniqueKey();
      if (key != null && key.readsContent()) {
        UniqueKey content = UniqueKey.parse("record:content").ignoring(key.ignored());
        contentsByTopic.put(
            topic, Fingerprinter.of(content, false, "scan", IdScope.NAMESPACE, topic));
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
    if (bypass.matches(raw)) {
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
    Fingerprinter ids = requireNonNull(idsByTopic.get(raw.topic()));
    if (!ids.locate(record)) {
      countNoId(raw, () -> ids.whyNoId(record));
      return null;
    }
    return new ScannedRecord(
        ids.high(), ids.low(), partition, raw.offset(), raw.timestamp(), content(raw, record));
  }

  /** Under {@code record:content}, spacing and the ignored fields are meant to differ. */
  private int content(ConsumerRecord<byte[], byte[]> raw, ConsumerRecord<?, ?> record) {
    Fingerprinter contents = contentsByTopic.get(raw.topic());
    if (contents != null && contents.locate(record)) {
      return contents.low();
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
