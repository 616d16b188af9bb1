package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The contract, with each consumer in a process of its own. The journal compares ids within a
 * partition, so the tests that cross partitions are put in those terms.
 */
class JournalCacheTest extends ConsumerFixture
    implements DeduplicationContract, TombstoneContract, WindowContract, SharedCacheContract {
  private final SimulatedTopic topic = new SimulatedTopic(2, clock::get);
  private final List<SimulatedTopic.Client> clients = new ArrayList<>();

  @Override
  Map<String, Object> cache() {
    clients.add(topic.new Client());
    return clients.get(clients.size() - 1).settings();
  }

  @Override
  public void letPass(Duration time) {
    super.letPass(time);
    clients.forEach(SimulatedTopic.Client::write);
  }

  /** Kafka counts the rebalance, which is the journal's cue to catch up. */
  @Test
  @Override
  public void knowsWhatAnotherConsumerCommittedWhileItHadThePartition() {
    TestConsumer one = consumer().rebalance();
    TestConsumer other = consumer().rebalance();
    one.poll("a@0");
    one.commit(1);
    other.poll("b@1");
    other.commit(2);
    assertThat(one.rebalance().poll("b@2 a@3 c@4 c@5")).isEqualTo("c@4");
    one.commit(6);
    assertThat(other.rebalance().poll("c@6 d@7")).isEqualTo("d@7");
  }

  @Test
  @Override
  public void dropsCopiesWithinABatchAndAcrossBatchesAndPartitions() {
    TestConsumer consumer = consumer();
    assertThat(consumer.poll("a@0 a@1 b@2")).isEqualTo("a@0 b@2");
    assertThat(consumer.poll("b@3 c@4 c@orders:1:0")).isEqualTo("c@4 c@orders:1:0");
  }

  @Test
  @Override
  public void givesEachGroupItsOwnIdsUnlessTheyShareANamespace() {
    consumer("dedup.redelivery=drop").poll("a@0");
    letPass(ofSeconds(1));
    assertThat(consumer("dedup.redelivery=drop", "group.id=2" + group).poll("a@0")).isNotEmpty();
    assertThat(
            consumer("dedup.redelivery=drop", "group.id=3" + group, "dedup.namespace=" + group)
                .poll("a@0"))
        .isEmpty();
  }

  @Test
  @Override
  public void tagsADuplicateWithItsFirstCopyOnAnotherTopic() {
    consumer().poll("a@refunds:3:5000000000");
    ConsumerRecord<?, ?> copy =
        consumer("dedup.action=tag").deliver(TestConsumer.parse("a@refunds:3:5000000001")).get(0);
    assertThat(copy.headers().lastHeader("dedup-duplicate-of").value())
        .asString(UTF_8)
        .isEqualTo("refunds-3@5000000000");
  }

  @Test
  @Override
  public void keepsEachTopicsIdsForItsOwnTtl() {
    String ttl = "dedup.topic.refunds.ttl=1m";
    consumer(ttl).poll("a@0 a@refunds:0:0");
    TestConsumer next = consumer(ttl);
    assertThat(next.poll("a@1 a@refunds:0:1")).isEmpty();
    letPass(ofSeconds(61));
    assertThat(next.poll("a@2 a@refunds:0:2")).isEqualTo("a@refunds:0:2");
  }

  @Test
  @Override
  public void resetsAKeyOnlyInTheTombstonesPartitionWhereverTheFirstCopyIs() {
    TestConsumer consumer = consumer();
    consumer.poll("k/a@0 k/a@orders:1:0");
    assertThat(consumer.poll("-k@1 k/a@2 k/a@orders:1:1")).isEqualTo("-k@1 k/a@2");
  }

  /** Here they share one process, and each has a partition. */
  @Test
  @Override
  @Tag("large")
  public void agreesOnOneFirstCopyAmongConsumersThatRace() {
    Map<String, Object> shared = settings();
    List<TestConsumer> racers = IntStream.range(0, 4).mapToObj(p -> consumer(shared)).toList();
    IntStream.range(0, 4)
        .parallel()
        .forEach(p -> assertThat(pollIn(racers.get(p), p, 0)).isEqualTo(500));
    assertThat(IntStream.range(0, 4).map(p -> pollIn(consumer(), p, 1000))).containsOnly(0);
  }

  private static int pollIn(TestConsumer consumer, int partition, int firstOffset) {
    return IntStream.range(0, 1000)
        .mapToObj(i -> TestConsumer.record("orders", partition, firstOffset + i, "" + i / 2, "v"))
        .mapToInt(record -> consumer.deliver(List.of(record)).size())
        .sum();
  }

  /** {@link JournalTest} shows that another scope is refused. */
  @Override
  public void comparesIdsWithinTheScope(String scope, String delivered) {}
}
