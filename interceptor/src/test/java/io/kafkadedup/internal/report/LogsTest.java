package io.kafkadedup.internal.report;

import static ch.qos.logback.classic.Level.DEBUG;
import static ch.qos.logback.classic.Level.INFO;
import static ch.qos.logback.classic.Level.WARN;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class LogsTest extends ReportFixture {
  private final CacheFailure timeout = new CacheFailure("timeout", "no answer in 1s", null);

  @Test
  void aMistypedKeyWarnsAtTheThirdRecordWithTheLikelyCause() {
    DedupPipeline consumer = consumer("dedup.unique.key=header:idd");
    poll(consumer, "a");
    poll(consumer, "b");
    assertThat(logged(WARN)).isEmpty();

    PartitionBatch batch = poll(consumer, "secret");

    assertThat(logged(WARN))
        .singleElement()
        .asString()
        .contains("3 of the last 3", "orders", group, "dedup.unique.key")
        .contains(batch.fingerprinter().whyNoId(batch.record(0)))
        .doesNotContain("secret");
  }

  @Test
  void anOddRecordWithoutAnIdIsNoReasonToWarn() {
    DedupPipeline consumer = consumer();
    for (int i = 0; i < 5000; i++) {
      poll(consumer, i % 50 == 0 ? NONE : "id-" + i);
    }
    assertThat(logged(WARN)).isEmpty();
  }

  @Test
  void aSteadyShareWithoutIdsWarnsOnceInFiveMinutes() {
    DedupPipeline consumer = consumer();
    for (int second = 0; second < 600; second++) {
      String[] ids = ids(second * 7, second * 7 + 7);
      ids[6] = NONE;
      poll(consumer, ids);
      letPass(Duration.ofSeconds(1));
    }
    assertThat(logged(WARN)).hasSize(2);
  }

  @Test
  void idsThatStopComingWarnWithinAHandfulOfRecords() {
    DedupPipeline consumer = consumer();
    poll(consumer, ids(0, 1000));
    for (int i = 0; i < 5; i++) {
      poll(consumer, NONE);
    }
    assertThat(logged(WARN)).singleElement().asString().contains("5 of the last 5");
  }

  @Test
  void aMistypedKeyOnAThousandTopicsFloodsNothing() {
    DedupPipeline consumer = consumer();
    for (int i = 0; i < 1000; i++) {
      poll(consumer, Collections.nCopies(5, new ConsumerRecord<>("t" + i, 3, 0, "key", "value")));
    }
    assertThat(logged(WARN)).hasSize(20);
  }

  @Test
  void tombstonesAreNotMissingIds() {
    DedupPipeline consumer = consumer();
    for (int i = 0; i < 10; i++) {
      poll(consumer, List.of(new ConsumerRecord<>("orders", 3, i, "key", null)));
    }
    assertThat(logged(WARN)).isEmpty();
  }

  @Test
  void anOutageIsOneLineWithItsCauseAndOneWhenItEnds() {
    DedupPipeline consumer = consumer(FLAKY_CACHE);
    cacheFailure.set(timeout);
    for (int minute = 0; minute < 30; minute++) {
      poll(consumer, "a");
      letPass(Duration.ofMinutes(1));
    }
    assertThat(logged(INFO)).isEmpty();
    cacheFailure.set(null);
    poll(consumer, "a");
    poll(consumer, "b");

    assertThat(logged(WARN)).singleElement().asString().contains("no answer in 1s", "unchecked");
    assertThat(logged(INFO)).singleElement().asString().contains("recovered after 30m");
  }

  @Test
  void aCacheThatFlapsIsBoundedButALastingOutageIsStillAnnounced() {
    DedupPipeline consumer = consumer(FLAKY_CACHE);
    for (int i = 0; i <= 1000; i++) {
      cacheFailure.set(i % 2 == 0 ? timeout : null);
      poll(consumer, "a");
    }
    assertThat(logged(WARN)).hasSize(3);
    assertThat(logged(INFO)).hasSize(3);

    letPass(Duration.ofMinutes(5));
    poll(consumer, "a");
    assertThat(logged(WARN)).hasSize(4);
  }

  @Test
  void aCauseThatChangesLateInAnOutageIsNamedToo() {
    DedupPipeline consumer = consumer(FLAKY_CACHE);
    cacheFailure.set(timeout);
    poll(consumer, "a");
    cacheFailure.set(new CacheFailure("auth", "the password was refused", null));
    poll(consumer, "a");
    assertThat(logged(WARN)).hasSize(1);

    letPass(Duration.ofMinutes(1));
    poll(consumer, "a");
    assertThat(logged(WARN)).hasSize(2).last().asString().contains("the password was refused");
  }

  @Test
  void theMessageOfAUsersCacheIsNeverLogged() {
    logger.setLevel(DEBUG);
    cacheFailure.set(new IllegalStateException("password hunter2"));
    poll(consumer(FLAKY_CACHE), "a");

    assertThat(logged(WARN))
        .singleElement()
        .asString()
        .contains("IllegalStateException")
        .doesNotContain("hunter2");
    assertThat(logged(DEBUG)).isEmpty();
  }

  @Test
  void earlyEvictionWarnsOnceForAllConsumersWithHowLongIdsAreKept() {
    DedupPipeline one = consumer("dedup.cache.max.ids=100");
    DedupPipeline other = consumer("dedup.cache.max.ids=100");
    poll(one, ids(0, 100));
    assertThat(logged(WARN)).isEmpty();

    letPass(Duration.ofSeconds(90));
    poll(one, ids(100, 150));
    poll(other, ids(150, 200));

    assertThat(logged(WARN))
        .singleElement()
        .asString()
        .contains("ids are kept for only 90s", "dedup.ttl is 1h", "dedup.cache.max.ids");
  }

  @Test
  void aDebugLineGivesBothPositionsAndNoId() {
    logger.setLevel(DEBUG);
    poll(consumer(), "a", "b", "a");
    assertThat(logged(DEBUG))
        .containsExactly(
            "orders-3@2 in group " + group + " is a duplicate of orders-3@0; action=drop");
  }

  @Test
  void anIdThatIsAskedForIsShownAsText() {
    logger.setLevel(DEBUG);
    poll(consumer("dedup.telemetry.include.ids=true"), "x{}%s", "x{}%s");
    assertThat(logged(DEBUG)).singleElement().asString().endsWith("id=x{}%s");
  }
}
