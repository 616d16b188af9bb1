package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.AbstractCollection;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

/** Values that only look like something that the library knows. */
class UnusualValuesTest extends ConsumerFixture {
  @SuppressWarnings({"unchecked", "rawtypes"})
  private static int offer(TestConsumer consumer, long offset, Object key, Object value) {
    ConsumerRecord record = new ConsumerRecord<>("orders", 0, offset, key, value);
    return consumer.deliver(List.<ConsumerRecord<String, String>>of(record)).size();
  }

  private static byte[] envelope(long eventId) {
    byte[] json = "{\"op\":\"add\",\"n\":1}".getBytes(UTF_8);
    return ByteBuffer.allocate(17 + json.length)
        .put((byte) 1)
        .putLong(7)
        .putLong(eventId)
        .put(json)
        .array();
  }

  @Test
  void tellsEnvelopesWithEqualBodiesApartByTheirUuid() {
    TestConsumer one = consumer("dedup.unique.key=record:content");
    offer(one, 0, "k", envelope(1));
    assertThat(offer(one, 1, "k", envelope(2))).isEqualTo(1);
    assertThat(offer(one, 2, "k", envelope(2))).isZero();
  }

  @Test
  void samplesOnlyTheStartOfALongCollection() {
    AtomicInteger taken = new AtomicInteger();
    Collection<Integer> lazy =
        new AbstractCollection<>() {
          @Override
          public Iterator<Integer> iterator() {
            return IntStream.range(0, size()).peek(i -> taken.incrementAndGet()).iterator();
          }

          @Override
          public int size() {
            return 1_000_000;
          }
        };
    offer(consumer("dedup.unique.key=id"), 0, "k", Map.of("id", "a", "rows", lazy));
    assertThat(taken.get()).isLessThanOrEqualTo(5001);
  }
}
