package io.kafkadedup;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.FakeCache.Storage;
import java.util.Map;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Whether a read epoch outlasts a rebalance. The consumer has two partitions, and has not committed
 * {@code x@1}. It may drop {@code x@2} only if its MBean shows that it has kept that partition.
 */
class CooperativeRebalanceTest extends ConsumerFixture {
  private static final String REVOKED = "partition-revoked-latency-max";

  private final Storage storage = new Storage(clock::get);
  private TestConsumer consumer;

  @Override
  Map<String, Object> cache() {
    return storage.settings();
  }

  @BeforeEach
  void pollWithoutACommit() {
    start("group.protocol=consumer");
  }

  private void start(String protocol) {
    consumer = consumer(protocol);
    consumer.rebalance(2, false, false);
    consumer.poll("z@0");
    consumer.commit(1);
    consumer.poll("x@1");
  }

  @ParameterizedTest
  @CsvSource({
    // The partitions afterwards, and whether some were revoked or all were lost.
    "2, false, false, true",
    "3, false, false, true",
    "1, true, false, true",
    "2, true, false, false",
    "3, true, false, false",
    "1, false, true, false"
  })
  void keepsItUnlessARevocationMayHaveBeenFollowedByAnAssignment(
      int assigned, boolean revoked, boolean lost, boolean keeps) {
    consumer.rebalance(assigned, revoked, lost);

    assertThat(keepsTheEpoch()).isEqualTo(keeps);
  }

  @ParameterizedTest
  @CsvSource({
    "org.apache.kafka.clients.consumer.CooperativeStickyAssignor, true",
    "'org.apache.kafka.clients.consumer.CooperativeStickyAssignor,org.apache.kafka.clients.consumer.RangeAssignor', false"
  })
  void keepsItUnderTheClassicProtocolOnlyIfAllAssignorsAreCooperative(
      String assignors, boolean keeps) {
    start("partition.assignment.strategy=" + assignors);
    consumer.rebalance(1, true, false);
    consumer.rebalance(1, false, false);

    assertThat(keepsTheEpoch()).isEqualTo(keeps);
  }

  @Test
  void endsItIfAPartitionLeftAndOneCameBack() {
    consumer.rebalance(1, false, false);
    consumer.poll("y@orders:1:0");
    consumer.rebalance(2, false, false);

    assertThat(keepsTheEpoch()).isFalse();
  }

  @Test
  void keepsItIfItWasReadBetweenTheTwo() {
    consumer.rebalance(1, true, false);
    consumer.poll("y@2");
    consumer.rebalance(2, false, false);

    assertThat(consumer.poll("x@3")).isEmpty();
  }

  @Test
  void endsItIfTheAssignmentIsAppliedAfterTheCountHasRisen() {
    consumer.rebalances.increment();
    consumer.commit(1);
    consumer.rebalances.set(REVOKED, 0);

    assertThat(keepsTheEpoch()).isFalse();
  }

  @Test
  void endsItIfSeveralRebalancesMayHideAReturn() {
    for (int rebalance = 0; rebalance < 3; rebalance++) {
      consumer.rebalance(1, true, false);
    }

    assertThat(keepsTheEpoch()).isFalse();
  }

  @Test
  void endsItIfTheMBeanMayHaveForgottenTheRevocation() {
    consumer.rebalance(2, false, false);
    letPass(ofSeconds(31));

    assertThat(keepsTheEpoch()).isFalse();
  }

  @Test
  void endsItIfTheClientHasNoSuchMetric() {
    consumer.rebalances.remove(REVOKED);
    consumer.rebalance(2, false, false);

    assertThat(keepsTheEpoch()).isFalse();
  }

  @Test
  void endsItIfALaterRevocationTakesAsLongAsAnEarlierOne() {
    consumer.rebalance(1, true, false);
    for (int offset = 0; offset < 4; offset++) {
      consumer.poll("y@orders:1:" + offset);
      letPass(ofSeconds(20));
    }
    consumer.rebalances.increment();

    assertThat(keepsTheEpoch()).isFalse();
  }

  @Test
  void endsItIfAPartitionWasSwappedForAnotherAndThenCameBack() {
    consumer.rebalance(1, true, false);
    consumer.poll("y@2");
    consumer.rebalances.increment();
    consumer.poll("w@orders:1:0");
    consumer.rebalance(2, false, false);

    assertThat(consumer.poll("x@3")).isEqualTo("x@3");
  }

  @ParameterizedTest
  @CsvSource({"1, true", "2, false"})
  void expectsOneMoreClassicRebalanceAfterARevocation(int rebalances, boolean keeps) {
    start("partition.assignment.strategy=" + CooperativeStickyAssignor.class.getName());
    consumer.rebalance(1, true, false);
    for (int offset = 0; offset < rebalances; offset++) {
      consumer.poll("y@orders:1:" + offset);
      consumer.rebalances.increment();
    }

    assertThat(keepsTheEpoch()).isEqualTo(keeps);
  }

  private boolean keepsTheEpoch() {
    return consumer.poll("x@2").isEmpty();
  }
}
