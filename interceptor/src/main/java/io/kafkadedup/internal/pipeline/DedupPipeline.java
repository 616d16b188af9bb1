package io.kafkadedup.internal.pipeline;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.batch.ResolvedTopic;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.report.Reporter;
import io.kafkadedup.internal.rule.BatchDeduplicator;
import io.kafkadedup.internal.rule.ClaimBatch;
import io.kafkadedup.internal.rule.ClaimStore;
import io.kafkadedup.internal.rule.RecordOutcome;
import io.kafkadedup.internal.wiring.ListenerFactory;
import io.kafkadedup.internal.wiring.StoreFactory;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The way of a batch, for the interceptor and the transform alike: locate the ids, claim them in
 * one call, judge, report. It changes no record. For one thread at a time.
 */
public final class DedupPipeline implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DedupPipeline.class);

  private final ClaimBatch batch = new ClaimBatch();
  private final TopicResolver plans;
  private final BypassMatcher bypass;
  private final ClaimStore store;
  private final Reporter reporter;
  private final CacheCalls calls;
  private final BatchDeduplicator judge;
  private final DedupSettings settings;
  private final RecordKeyHasher keys;
  private @Nullable RebalanceDetector rebalances;

  /** Keeps the look at each value in {@link #locate} from being optimised away. */
  int prefetched;

  /** Opens the cache. The clock gives epoch milliseconds. */
  public DedupPipeline(DedupSettings settings, LongSupplier clock) {
    String shared = settings.namespace();
    String namespace = shared == null ? UUID.randomUUID().toString() : shared;
    String group = settings.group() == null ? "" : settings.group();
    Fingerprinter.link();
    plans = new TopicResolver(settings, namespace, clock);
    this.settings = settings;
    keys = new RecordKeyHasher(namespace);
    bypass = new BypassMatcher(settings.bypassPrefixes());
    store = StoreFactory.open(settings, namespace, clock);
    try {
      reporter = ListenerFactory.open(settings, StoreFactory.local(store), clock);
    } catch (RuntimeException | Error e) {
      store.close();
      throw e;
    }
    calls = new CacheCalls(settings, store, reporter);
    judge =
        new BatchDeduplicator(
            store, calls, settings.redelivery(), group, settings.longestTtl(), clock);
    // A sink's consumer is made after its transforms, and a source has none.
    rebalances = settings.isPerRecord() ? null : RebalanceDetector.open(settings);
    LOG.info(
        "Deduplicating {} with {}",
        UserText.printable(shared == null ? "in a private cache" : "in namespace " + shared),
        UserText.printable(settings.toString()));
  }

  /** Names the Kafka cluster of the batches and commits that follow. */
  public void useCluster(String id) {
    judge.useCluster(id);
  }

  /** Looks whether the consumer has rebalanced. It comes before each batch and commit. */
  public void checkRebalances() {
    if (rebalances == null) {
      rebalances = RebalanceDetector.open(settings);
    }
    rebalances.check();
    judge.useRebalances(rebalances.turn(), rebalances.areCounted());
  }

  /**
   * Wraps one partition's records for {@link #judge}. Returns null if there are none, or their
   * topic is not selected.
   *
   * @param ordered false if offsets only tell records apart, as in a source connector
   */
  public @Nullable PartitionBatch slice(
      String topic, int partition, boolean ordered, List<? extends ConsumerRecord<?, ?>> records) {
    ResolvedTopic plan = plans.of(topic);
    return plan == null || records.isEmpty()
        ? null
        : new PartitionBatch(plan, partition, ordered, records);
  }

  /** Whether a topic is this consumer's own journal, which a pattern has happened to match. */
  public boolean isJournal(String topic) {
    return plans.isJournal(topic);
  }

  /** Gives every record its outcome. No two slices are of one partition. */
  public void judge(List<PartitionBatch> slices) {
    batch.clear();
    slices.forEach(this::locate);
    calls.startWork();
    judge.judge(batch);
    int claim = 0;
    for (PartitionBatch slice : slices) {
      claim = collect(slice, claim);
      reporter.judged(slice);
    }
  }

  private void locate(PartitionBatch slice) {
    Fingerprinter ids = slice.ids();
    batch.startPartition(
        slice.topic(),
        slice.partition,
        slice.ordered,
        // Connect commits what a transform has dropped.
        slice.action() == DuplicateAction.DROP && !settings.isPerRecord(),
        slice.record(0).offset(),
        offset -> keys.hash(slice.recordAt(offset)));
    // In a short loop of its own, the processor fetches many records from memory at once.
    for (int i = 0; i < slice.size(); i++) {
      ConsumerRecord<?, ?> record = slice.record(i);
      prefetched += record.value() instanceof byte[] ? 1 : 0;
      if (bypass.applies(record)) {
        slice.decide(i, RecordOutcome.BYPASSED);
      }
    }
    for (int i = 0; i < slice.size(); i++) {
      ConsumerRecord<?, ?> record = slice.record(i);
      if (slice.isDecided(i)) {
        batch.pass(record.offset(), record.value() == null);
      } else if (ids.locate(record)) {
        batch.claim(
            record.offset(), record.timestamp(), ids.high(), ids.low(), slice.plan.lifetime);
      } else {
        batch.pass(record.offset(), false);
        slice.decide(i, RecordOutcome.NO_ID);
      }
    }
  }

  /** Copies the outcomes of a slice's claims, and returns the number of the next claim. */
  private int collect(PartitionBatch slice, int firstClaim) {
    int claim = firstClaim;
    for (int i = 0; i < slice.size(); i++) {
      if (!slice.isDecided(i)) {
        RecordOutcome outcome = batch.outcome(claim);
        slice.decide(i, outcome);
        if (outcome == RecordOutcome.DUPLICATE) {
          slice.setFirst(i, batch.first(claim));
        }
        claim++;
      }
    }
    return claim;
  }

  /** Stores the offsets that the group has committed. */
  public void commit(Map<TopicPartition, Long> offsets) {
    offsets.forEach(
        (partition, offset) -> {
          if (plans.of(partition.topic()) != null) {
            judge.commit(partition.topic(), partition.partition(), offset);
          }
        });
    calls.startWork();
    judge.flush();
  }

  @Override
  public void close() {
    try {
      if (rebalances != null) {
        rebalances.close();
      }
      calls.startWork();
      judge.flush();
      reporter.close();
      plans.close();
    } finally {
      store.close();
    }
  }
}
