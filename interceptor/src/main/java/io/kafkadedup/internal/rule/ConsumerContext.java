package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.RedeliveryMode;
import io.kafkadedup.internal.rule.ClaimStore.Consistency;
import java.time.Duration;
import java.util.Objects;

/** What all {@link PartitionState}s of one consumer have in common. */
final class ConsumerContext {
  /** Two owners that begin in the same millisecond choose the same epoch once in so many times. */
  private static final int EPOCHS_PER_MS = 1 << 14;

  /** An outage is compared with a time on another process's clock. */
  private static final long CLOCK_SKEW_MS = Duration.ofMinutes(1).toMillis();

  final String group;
  final Consistency consistency;
  final RedeliveryMode redelivery;
  final RetentionPolicy retention;
  final CheckpointCodec codec;

  /** Whether the namespace is not the group's own, so that other groups may store ids in it. */
  final boolean sharesNamespace;

  private final String namespace;
  private final RebalanceSequence rebalanceSequence;
  private final JvmRuleState jvm;

  private RebalanceState rebalances = RebalanceState.NONE;

  /** When the current poll or commit began. */
  private long now;

  ConsumerContext(
      DedupSettings settings,
      Consistency consistency,
      RebalanceSequence rebalanceSequence,
      JvmRuleState jvm) {
    this.group = Objects.toString(settings.group(), "");
    this.namespace = Objects.toString(settings.namespace(), "");
    this.sharesNamespace = !group.isEmpty() && !group.equals(namespace);
    this.consistency = consistency;
    this.codec = new CheckpointCodec(consistency != Consistency.LOCAL);
    this.redelivery = settings.redelivery();
    this.retention =
        new RetentionPolicy(settings.maxTtl().toMillis(), consistency == Consistency.EVENTUAL);
    this.rebalanceSequence = rebalanceSequence;
    this.jvm = jvm;
  }

  boolean isLocal() {
    return consistency == Consistency.LOCAL;
  }

  void setNow(long timeMs) {
    now = timeMs;
  }

  long now() {
    return now;
  }

  void setRebalances(RebalanceState state) {
    rebalances = state;
  }

  RebalanceState rebalances() {
    return rebalances;
  }

  /** The number to store with a first copy now. Only a local cache needs one. */
  long currentRebalanceSequence() {
    return isLocal() ? rebalanceSequence.current() : 0;
  }

  /** When a partition that is first read now was assigned. Uncounted, assume that it just was. */
  long assignmentSequence() {
    return !isLocal()
        ? 0
        : rebalances.countsAll ? rebalances.lastSequence : rebalanceSequence.next();
  }

  /**
   * A number for a new epoch. Other stores reserve it with a compare-and-set. The journal cannot,
   * and two owners with one number would count each other's commits. So there the low bits are
   * random. The high bits are the time, so that an owner also follows one whose records have not
   * landed yet.
   */
  long newEpoch(long lowest) {
    if (consistency != Consistency.EVENTUAL) {
      return Math.max(now, lowest);
    }
    return Math.max(now * EPOCHS_PER_MS, lowest) + jvm.nextRandom(EPOCHS_PER_MS);
  }

  void onCommit(String topic) {
    jvm.onCommit(group, topic);
  }

  boolean hasSeenCommit(String topic) {
    return jvm.hasSeenCommit(group, topic);
  }

  void onCacheFailure() {
    jvm.onCacheFailure(namespace, now);
  }

  boolean hasCacheFailedSince(long timeMs) {
    return jvm.hasCacheFailedSince(namespace, timeMs - CLOCK_SKEW_MS);
  }
}
