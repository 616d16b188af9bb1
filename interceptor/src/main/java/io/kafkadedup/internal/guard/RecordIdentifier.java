package io.kafkadedup.internal.guard;

import com.dynatrace.hash4j.hashing.Hashing;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.batch.ResolvedTopic;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.pipeline.RecordKeyHasher;
import io.kafkadedup.internal.pipeline.TopicResolver;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.nio.ByteBuffer;
import java.util.function.BiPredicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Gives a record its id under {@code once}: what {@code unique.key} finds, or else its position.
 * For one thread at a time.
 */
final class RecordIdentifier {
  private static final String BYPASS_PREFIX = "dedup-bypass";
  private static final byte POSITION = 'P';
  private static final byte TOMBSTONE = 'T';

  private final TopicResolver topics;
  private final BiPredicate<String, String> isRetryTopicOf;
  private final RecordKeyHasher keyHasher;
  private final Fingerprinter entries;

  RecordIdentifier(TopicResolver topics, BiPredicate<String, String> isRetryTopicOf) {
    this.topics = topics;
    this.isRetryTopicOf = isRetryTopicOf;
    keyHasher = new RecordKeyHasher(topics.namespace);
    entries = Fingerprinter.forOnceEntries(topics.namespace);
  }

  GuardedRecord identify(ConsumerRecord<?, ?> polled) {
    OriginalPosition original = OriginalPosition.of(polled);
    boolean isRetry = original != null && isRetryTopicOf.test(polled.topic(), original.topic);
    ConsumerRecord<?, ?> record = original != null && isRetry ? original.applyTo(polled) : polled;
    ResolvedTopic topic = topics.get(record.topic());
    if (topic == null || OriginalPosition.hasHeader(record, BYPASS_PREFIX)) {
      return new GuardedRecord(record, topic, null, RecordOutcome.BYPASSED);
    }
    // A record that has failed in another topic is a dead letter. Go by its position alone, or its
    // handler would make the id done, and a replay of it would never run.
    boolean isDeadLetter = original != null && !original.topic.equals(record.topic());
    boolean hasIdSource = topic.hasIdSource() && record.value() != null && !isDeadLetter;
    if (hasIdSource && topic.fingerprinter.locate(record)) {
      return new GuardedRecord(
          record, topic, topic.fingerprinter.fingerprint(), RecordOutcome.UNIQUE);
    }
    if (record.offset() < 0) {
      // A method's argument, which has neither an id nor a position. It always runs.
      return new GuardedRecord(record, topic, null, RecordOutcome.NO_ID);
    }
    // A retry or a replayed dead letter has its original position, so it runs once however often it
    // is replayed. But another record may have been sent with the same headers. Only the hash of
    // text or bytes tells that one apart, so any other value keeps its own position, or it could be
    // lost.
    boolean isHashed = record.value() instanceof String || record.value() instanceof byte[];
    Fingerprint id =
        positionId(
            original == null || isDeadLetter || !isHashed ? polled : original.applyTo(polled));
    return new GuardedRecord(
        record, topic, id, hasIdSource ? RecordOutcome.NO_ID : RecordOutcome.UNIQUE);
  }

  /**
   * A recreated or truncated topic uses its offsets again, so the id also covers what is known of
   * the record there. A stored format: see docs/stored-format.md.
   */
  private Fingerprint positionId(ConsumerRecord<?, ?> record) {
    return entryId(
        ByteBuffer.allocate(53)
            .put(POSITION)
            .putLong(hash(record.topic()))
            .putInt(record.partition())
            .putLong(record.offset())
            .putLong(record.timestamp())
            .putInt(record.serializedKeySize())
            .putInt(record.serializedValueSize())
            .putLong(hash(record.key()))
            .putLong(hash(record.value()))
            .array());
  }

  /** Where the latest tombstone of the record's key is stored. Null if it has no key. */
  @Nullable Fingerprint tombstoneEntryId(ConsumerRecord<?, ?> record) {
    long keyHash = keyHasher.hash(record);
    return keyHash == 0
        ? null
        : entryId(
            ByteBuffer.allocate(17)
                .put(TOMBSTONE)
                .putLong(hash(record.topic()))
                .putLong(keyHash)
                .array());
  }

  private Fingerprint entryId(byte[] fields) {
    if (!entries.locateSupplied(fields)) {
      throw new IllegalStateException("Bytes are always an id");
    }
    return entries.fingerprint();
  }

  /** 0 for an object, which has no hash that is the same in every process. */
  private static long hash(@Nullable Object value) {
    if (value instanceof String) {
      return Hashing.xxh3_64().hashCharsToLong((String) value);
    }
    return value instanceof byte[] ? Hashing.xxh3_64().hashBytesToLong((byte[]) value) : 0;
  }
}
