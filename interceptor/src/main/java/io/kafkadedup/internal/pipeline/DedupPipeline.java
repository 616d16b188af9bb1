package io.kafkadedup.internal.pipeline;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.batch.ResolvedTopic;
import io.kafkadedup.internal.cache.StoreHandle;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.rule.ConsumerDeduplicator;
import io.kafkadedup.internal.rule.JvmRuleState;
import io.kafkadedup.internal.rule.PartitionReadEpoch;
import io.kafkadedup.internal.rule.PollClaims;
import io.kafkadedup.internal.rule.RecordOutcome;
import io.kafkadedup.internal.rule.RetryingStoreClient;
import io.kafkadedup.internal.rule.SourceDeduplicator;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Processes polls for an interceptor or a transform: finds each record's id, has the rule decide
 * its outcome with usually one call to the cache, and tells the listeners. It changes no record;
 * the caller drops or tags the duplicates. For one thread at a time.
 */
public final class DedupPipeline implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DedupPipeline.class);

  private final PollClaims pollClaims = new PollClaims();
  private final TopicResolver topics;
  private final BypassMatcher bypass;
  private final StoreHandle store;
  private final DedupListener listener;

  private final ConsumerDeduplicator deduplicator;
  private final SourceDeduplicator sourceDeduplicator;
  private final DedupSettings settings;
  private final RecordKeyHasher keyHasher;
  private final LongSupplier clock;
  private final RebalanceDetectorRegistry rebalanceDetectors;
  private @Nullable RebalanceDetector rebalances;
  private String clusterId = "";

  /** A hash of {@link #clusterId}. */
  private int cluster;

  /** Written only so that the JIT keeps the prefetching loop in {@link #addClaims}. */
  int prefetched;

  /**
   * The pipeline closes the resolver, the store and the listener when it is closed.
   *
   * @param clock gives epoch milliseconds
   */
  public DedupPipeline(
      DedupSettings settings,
      TopicResolver topics,
      StoreHandle store,
      DedupListener listener,
      RebalanceDetectorRegistry rebalanceDetectors,
      JvmRuleState jvm,
      LongSupplier clock) {
    this.settings = settings;
    this.topics = topics;
    this.store = store;
    this.listener = listener;
    this.clock = clock;
    this.rebalanceDetectors = rebalanceDetectors;
    keyHasher = new RecordKeyHasher(topics.namespace);
    bypass = new BypassMatcher(settings.bypassPrefixes());
    RetryingStoreClient client = new RetryingStoreClient(store, settings, listener::onCacheCall);
    deduplicator =
        new ConsumerDeduplicator(settings, client, rebalanceDetectors.sequence, jvm, clock);
    sourceDeduplicator = new SourceDeduplicator(settings, client, jvm, clock);
    // Connect creates a sink's consumer after its transforms, so a transform looks for the MBean at
    // its first record. A source has no consumer at all.
    rebalances = settings.isPerRecord() ? null : rebalanceDetectors.open(settings, clock);
    String namespace = settings.namespace();
    LOG.info(
        "Deduplicating {} with {}",
        UserText.printable(namespace == null ? "in a private cache" : "in namespace " + namespace),
        UserText.printable(settings.toString()));
  }

  /** Names the Kafka cluster of the batches and commits that follow. */
  public void setCluster(String id) {
    if (!id.equals(clusterId)) {
      clusterId = id;
      cluster = PartitionReadEpoch.hashCluster(id);
      deduplicator.setCluster(cluster);
    }
  }

  /** Checks whether the consumer has rebalanced. Call it before each batch and commit. */
  public void checkRebalances() {
    if (rebalances == null) {
      rebalances = rebalanceDetectors.open(settings, clock);
    }
    deduplicator.setRebalanceState(rebalances.check());
  }

  /**
   * Wraps one partition's records for {@link #deduplicate}. Returns null if there are none, or
   * their topic is not selected.
   */
  public @Nullable PartitionBatch newBatch(
      String topic, int partition, List<? extends ConsumerRecord<?, ?>> records) {
    ResolvedTopic resolved = topics.get(topic);
    return resolved == null || records.isEmpty()
        ? null
        : new PartitionBatch(resolved, partition, records);
  }

  /** Whether a topic is this consumer's own journal, which a pattern has happened to match. */
  public boolean isJournal(String topic) {
    return topics.isJournal(topic);
  }

  /** Gives every record its outcome. Each batch must be of a different partition. */
  public void deduplicate(List<PartitionBatch> batches) {
    pollClaims.clear();
    batches.forEach(this::addClaims);

    deduplicator.deduplicate(pollClaims);
    int claim = 0;
    for (PartitionBatch batch : batches) {
      claim = copyOutcomes(batch, claim);
      listener.onBatch(batch);
    }
  }

  /** The same for one record of a source connector, whose offset only tells it from others. */
  public void deduplicateFromSource(PartitionBatch record) {
    pollClaims.clear();
    addClaims(record);
    sourceDeduplicator.deduplicate(cluster, pollClaims);
    copyOutcomes(record, 0);
    listener.onBatch(record);
  }

  private void addClaims(PartitionBatch batch) {
    Fingerprinter fingerprinter = batch.fingerprinter();
    pollClaims.startPartition(
        batch.topic(),
        batch.partition,

        // Connect commits the offsets of records that a transform drops, so it has no trailing
        // duplicates to remember.
        batch.action() == DuplicateAction.DROP && !settings.isPerRecord(),
        batch.record(0).offset(),
        offset -> keyHasher.hash(batch.recordAt(offset)));
    // Touch each value in a short loop of its own, so that the CPU loads many from memory at once.
    for (int i = 0; i < batch.size(); i++) {
      ConsumerRecord<?, ?> record = batch.record(i);
      prefetched += record.value() instanceof byte[] ? 1 : 0;
      if (bypass.matches(record)) {
        batch.setOutcome(i, RecordOutcome.BYPASSED);
      }
    }
    for (int i = 0; i < batch.size(); i++) {
      ConsumerRecord<?, ?> record = batch.record(i);
      if (batch.hasOutcome(i)) {
        pollClaims.addUnclaimed(record.offset(), record.value() == null);
      } else if (fingerprinter.locate(record)) {
        pollClaims.addClaim(
            record.offset(),
            record.timestamp(),
            fingerprinter.high(),
            fingerprinter.low(),
            batch.resolvedTopic.expiryPolicy);
      } else {
        pollClaims.addUnclaimed(record.offset(), false);
        batch.setOutcome(i, RecordOutcome.NO_ID);
      }
    }
  }

  /**
   * Copies the outcomes of a batch's claims to its records, and returns the index of the next
   * claim.
   */
  private int copyOutcomes(PartitionBatch batch, int firstClaim) {
    int claim = firstClaim;
    for (int i = 0; i < batch.size(); i++) {
      if (!batch.hasOutcome(i)) {
        RecordOutcome outcome = pollClaims.outcome(claim);
        batch.setOutcome(i, outcome);
        if (outcome == RecordOutcome.DUPLICATE) {
          batch.setFirstCopy(i, pollClaims.firstCopy(claim));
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
          if (topics.get(partition.topic()) != null) {
            deduplicator.commit(partition.topic(), partition.partition(), offset);
          }
        });

    deduplicator.flush();
  }

  @Override
  public void close() {
    try {
      if (rebalances != null) {
        rebalances.close();
      }

      deduplicator.close();
      sourceDeduplicator.close();
      listener.close();
      topics.close();
    } finally {
      store.close();
    }
  }
}
