package io.kafkadedup;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How {@code window} tells copies from later events with the same id, on any cache. */
interface WindowContract extends CacheUnderTest {
  String WINDOW = "dedup.window=10s";

  @Test
  default void deliversEqualEventsThatAreStampedFarApartHoweverFastTheyAreRead() {
    assertThat(consumer(WINDOW).poll("a@0~0 a@1~86400 a@2~172800 a@3~172801"))
        .isEqualTo("a@0~0 a@1~86400 a@2~172800");
  }

  @Test
  default void measuresTheWindowBothWaysFromTheFirstCopyAndIncludesItsEnds() {
    assertThat(consumer(WINDOW).poll("a@0~100 a@1~110 a@2~90 a@3~111 a@4~101 a@5~100"))
        .isEqualTo("a@0~100 a@3~111 a@5~100");
  }

  @Test
  default void leavesRecordsWithoutATimestampToTheTtl() {
    TestConsumer consumer = consumer(WINDOW, "dedup.ttl=1m");
    assertThat(consumer.poll("a@0 a@1~5000 b@2~0 b@3")).isEqualTo("a@0 b@2~0");
    letPass(ofSeconds(61));
    assertThat(consumer.poll("a@4 b@5~1")).isEqualTo("a@4 b@5~1");
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "1800000000, 60"})
  default void deliversRecordsWhoseTimestampsAreNotMilliseconds(long first, long step) {
    List<ConsumerRecord<String, String>> minutely = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      minutely.add(TestConsumer.stamped(TestConsumer.parse("a@" + i).get(0), first + i * step));
    }
    assertThat(consumer(WINDOW).deliver(minutely)).hasSize(60);
  }

  @Test
  default void keepsTheWindowOfOneTopicToItselfAndAcrossARestart() {
    String window = "dedup.topic.refunds.window=10s";
    try (TestConsumer first = consumer(window)) {
      first.poll("a@0~0 a@refunds:0:0~0");
    }
    assertThat(consumer(window).poll("a@1~50 a@refunds:0:1~5 a@refunds:0:2~50"))
        .isEqualTo("a@refunds:0:2~50");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 200})
  default void givesOneResultHoweverTheRecordsAreCutIntoPolls(int pollSize) {
    Random random = new Random(7);
    Map<String, Integer> firstTimes = new HashMap<>();
    List<String> records = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    for (int offset = 0; offset < 200; offset++) {
      String id = "id" + random.nextInt(4);
      int time = offset + random.nextInt(15);
      records.add(id + "@" + offset + "~" + time);
      if (Math.abs(time - firstTimes.getOrDefault(id, -100)) > 10) {
        firstTimes.put(id, time);
        expected.add(records.get(offset));
      }
    }
    TestConsumer consumer = consumer(WINDOW);
    List<String> delivered = new ArrayList<>();
    for (int from = 0; from < 200; from += pollSize) {
      String poll = String.join(" ", records.subList(from, Math.min(200, from + pollSize)));
      delivered.addAll(List.of(consumer.poll(poll).split(" ", -1)));
    }
    delivered.removeIf(String::isEmpty);
    assertThat(delivered).isEqualTo(expected);
  }

  @Test
  default void deliversTheSameRecordsAgainAfterACrash() {
    String poll = "a@0~0 a@1~5 a@2~20 a@3~25 a@4~6";
    assertThat(consumer(WINDOW).poll(poll)).isEqualTo("a@0~0 a@2~20 a@4~6");
    assertThat(consumer(WINDOW).poll(poll)).isEqualTo("a@0~0 a@2~20 a@4~6");
  }

  @Test
  default void deliversARedeliveryWhoseIdHasMovedToAnotherPartition() {
    TestConsumer consumer = consumer(WINDOW);
    consumer.poll("a@0~0");
    consumer.poll("a@orders:1:0~20 a@orders:1:1~5");
    assertThat(consumer.poll("a@0~0")).isEqualTo("a@0~0");
  }

  @Test
  default void resetsAKeyForAnEarlierEventThatIsSentAgainButNotForALaterOne() {
    TestConsumer consumer = consumer(WINDOW);

    assertThat(consumer.poll("k/a@0~0 k/b@1~58 k/a@2~60 k/b@3~58"))
        .isEqualTo("k/a@0~0 k/b@1~58 k/a@2~60");
    assertThat(consumer.poll("k/a@4~0 k/b@5~58")).isEqualTo("k/a@4~0 k/b@5~58");
  }

  @Test
  default void looksUpEachPollsReplacedFirstCopiesAfresh() {
    TestConsumer consumer = consumer(WINDOW);
    consumer.poll("a@0~0 a@1~20 b@2~0");
    assertThat(consumer.poll("a@0~0")).isEqualTo("a@0~0");

    assertThat(consumer.poll("a@1~20 b@2~0")).isEqualTo("a@1~20 b@2~0");
  }
}
