package io.kafkadedup.internal.guard;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.rule.PartitionReadEpoch;
import io.kafkadedup.internal.rule.RecordLocation;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Which record the listener was given for an id or as a key's tombstone, and when. A stored format:
 * see docs/stored-format.md.
 */
final class HandledAt {
  private static final byte VERSION = 1;

  private final String topic;
  private final int partition;
  private final long offset;
  private final long timeMs;

  HandledAt(ConsumerRecord<?, ?> record, long timeMs) {
    this(record.topic(), record.partition(), record.offset(), timeMs);
  }

  private HandledAt(String topic, int partition, long offset, long timeMs) {
    this.topic = topic;
    this.partition = partition;
    this.offset = offset;
    this.timeMs = timeMs;
  }

  /** The topic is left out unless ids are compared across topics. */
  byte[] encode(boolean withTopic) {
    byte[] name = withTopic ? topic.getBytes(UTF_8) : new byte[0];
    ByteBuffer out = ByteBuffer.allocate(32 + name.length).put(VERSION);
    putVarint(putVarint(putVarint(out, Integer.toUnsignedLong(partition)), offset), timeMs);
    return Arrays.copyOf(out.put(name).array(), out.position());
  }

  /** Reads the value of an id that was looked for in {@code topic}. Null if it is unreadable. */
  static @Nullable HandledAt decode(byte @Nullable [] value, String topic) {
    if (value == null || value.length == 0 || value[0] != VERSION) {
      return null;
    }
    try {
      ByteBuffer in = ByteBuffer.wrap(value, 1, value.length - 1);
      int partition = (int) getVarint(in);
      long offset = getVarint(in);
      long timeMs = getVarint(in);
      String named = new String(value, in.position(), in.remaining(), UTF_8);
      return new HandledAt(named.isEmpty() ? topic : named, partition, offset, timeMs);
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      return null;
    }
  }

  /**
   * Whether this tombstone may have reached the listener after an id's first copy. The offsets show
   * that whatever the clocks say. The times show it for a tombstone that was redelivered, and for a
   * recreated topic.
   */
  boolean mayFollow(HandledAt first) {
    return !topic.equals(first.topic)
        || partition != first.partition
        || offset > first.offset
        || timeMs > first.timeMs;
  }

  boolean isAt(ConsumerRecord<?, ?> record) {
    return isAtOrAfter(record) && offset == record.offset();
  }

  /** Whether a record is this one, or lies before it in its partition. */
  boolean isAtOrAfter(ConsumerRecord<?, ?> record) {
    return topic.equals(record.topic())
        && partition == record.partition()
        && offset >= record.offset();
  }

  RecordLocation toLocation() {
    return new RecordLocation(
        new PartitionReadEpoch(0, topic, partition, 0), offset, RecordLocation.NO_TIMESTAMP);
  }
}
