package io.kafkadedup.agent.commands.scan;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** The records among which a scan looks for a key. They are kept as bytes, in bounded memory. */
final class RecordSample implements TimestampOrderedReader.RecordExtractor {
  static final int RECORDS = 20_000;
  private static final int BYTES_AROUND_RECORD = 300;
  private static final int BYTES_AROUND_HEADER = 150;

  private final List<ConsumerRecord<byte[], byte[]>> kept = new ArrayList<>();
  private final Predicate<ConsumerRecord<?, ?>> bypass;
  private final RecordDeserializer deserializer;
  private long bytesLeft = Math.min(Runtime.getRuntime().maxMemory() / 6, 32 << 20);

  long bypassed;
  long unreadable;

  RecordSample(Predicate<ConsumerRecord<?, ?>> bypass, RecordDeserializer deserializer) {
    this.bypass = bypass;
    this.deserializer = deserializer;
  }

  @Override
  public @Nullable ScannedRecord extract(
      ConsumerRecord<byte[], byte[]> raw, TopicPartition partition) {
    if (isFull()) {
      return null;
    } else if (bypass.test(raw)) {
      bypassed++;
    } else if (deserialized(raw) == null) {
      unreadable++;
    } else {
      kept.add(raw);
      bytesLeft -= BYTES_AROUND_RECORD + length(raw.key()) + length(raw.value());
      for (Header header : raw.headers()) {
        bytesLeft -= BYTES_AROUND_HEADER + length(header.value());
      }
    }
    return null;
  }

  @Override
  public long records() {
    return kept.size() + bypassed + unreadable;
  }

  @Override
  public boolean isFull() {
    return bytesLeft <= 0;
  }

  /** The number of records that a consumer would check. */
  int size() {
    return kept.size();
  }

  byte[] value(int row) {
    return kept.get(row).value();
  }

  /** Gives each record as a consumer would get it, with its row. */
  void forEach(BiConsumer<ConsumerRecord<?, ?>, Integer> action) {
    for (int row = 0; row < kept.size(); row++) {
      ConsumerRecord<?, ?> record = deserialized(kept.get(row));
      if (record != null) {
        action.accept(record, row);
      }
    }
  }

  private @Nullable ConsumerRecord<?, ?> deserialized(ConsumerRecord<byte[], byte[]> raw) {
    try {
      return deserializer.apply(raw);
    } catch (RuntimeException e) {
      return null;
    }
  }

  private static long length(byte @Nullable [] bytes) {
    return bytes == null ? 0 : bytes.length;
  }
}
