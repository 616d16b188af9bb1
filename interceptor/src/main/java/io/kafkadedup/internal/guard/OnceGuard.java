package io.kafkadedup.internal.guard;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.Backoff;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.batch.ResolvedTopic;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.locate.IdScope;
import io.kafkadedup.internal.once.BatchLeaseClient;
import io.kafkadedup.internal.once.IdLease;
import io.kafkadedup.internal.once.LeaseValue;
import io.kafkadedup.internal.pipeline.TopicResolver;
import io.kafkadedup.internal.report.RateLimitedErrorLog;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Decides which records a listener gets under {@code once=true}. Before each call it takes a lease
 * on each record's id. A record whose id is done is skipped, and one whose id another caller holds
 * waits for that caller's end. The {@link GuardedCall} then ends the leases.
 *
 * <p>It belongs to one consumer thread. Whatever goes wrong in here, the record runs: a duplicate
 * is better than an exception, on which the application's error handler might give the record up.
 */
public final class OnceGuard implements AutoCloseable {
  private static final Duration UNLIMITED = Duration.ofDays(3650);

  final UnacknowledgedRecords unacknowledged;

  private final DedupSettings settings;
  private final TopicResolver topics;
  private final BatchLeaseClient client;
  private final DedupListener listener;
  private final RecordIdentifier identifier;
  private final TombstoneTracker tombstones;
  private final BooleanSupplier isStopping;
  private final LongSupplier clock;
  private final RateLimitedErrorLog errorLog;

  /**
   * The guard closes the resolver and the client, and with that the listener.
   *
   * @param isRetryTopicOf whether its first argument is a topic of retries from the second
   * @param isStopping whether the consumer has been told to stop, which ends a wait
   */
  public OnceGuard(
      DedupSettings settings,
      TopicResolver topics,
      BatchLeaseClient client,
      DedupListener listener,
      BiPredicate<String, String> isRetryTopicOf,
      BooleanSupplier isStopping,
      LongSupplier clock) {
    this.settings = settings;
    this.topics = topics;
    this.client = client;
    this.listener = listener;
    this.isStopping = isStopping;
    this.clock = clock;
    identifier = new RecordIdentifier(topics, isRetryTopicOf);
    tombstones = new TombstoneTracker(identifier, client, settings.maxTtl().toMillis());
    unacknowledged = new UnacknowledgedRecords(client, settings.maxPollInterval().dividedBy(2));
    errorLog = new RateLimitedErrorLog(OnceGuard.class, clock);
  }

  /**
   * Call it before the listener, which gets the records for which {@link GuardedCall#runs}.
   *
   * @throws WaitEndedError if the consumer is stopped during a wait. Nothing is leased then.
   */
  public GuardedCall begin(List<? extends ConsumerRecord<?, ?>> polled) {
    List<GuardedRecord> records = new ArrayList<>(polled.size());
    try {
      for (int i = 0; i < polled.size(); i++) {
        records.add(identifier.identify(polled.get(i)));
      }
      decide(records);
      tombstones.store(records, clock.getAsLong());
      report(records);
    } catch (WaitEndedError e) {
      throw e;
    } catch (Throwable t) {
      errorLog.log("Records reach the listener unchecked", t);
      end(List.of(), records);
      records.clear();
      polled.forEach(
          each -> records.add(new GuardedRecord(each, null, null, RecordOutcome.UNCHECKED)));
    }
    return new GuardedCall(this, records);
  }

  private void decide(List<GuardedRecord> records) {
    List<GuardedRecord> leasing = new ArrayList<>(records.size());
    Map<GuardedRecord, GuardedRecord> firstInCall = new HashMap<>();
    Map<Fingerprint, GuardedRecord> byId = new HashMap<>();
    for (GuardedRecord each : records) {
      GuardedRecord first =
          each.id == null || records.size() == 1 ? null : byId.putIfAbsent(each.id, each);
      if (first != null) {
        firstInCall.put(each, first);
      } else if (each.id != null) {
        each.setLease(client.newLease(each.id));
        leasing.add(each);
      }
    }
    acquire(leasing, records);
    if (!firstInCall.isEmpty()) {
      Set<GuardedRecord> afterTombstone = tombstones.followingTombstoneIn(records, Set.of());
      firstInCall.forEach(
          (copy, first) -> {
            // An earlier record of this call has the id. If the listener fails on that one, it gets
            // both again, so skip this one. But after a tombstone it must run, as it may bring its
            // row back. So must a keyed copy of a skipped record with a tombstone in an earlier
            // call.
            if (!afterTombstone.contains(copy)
                && (first.runs() || !mayFollowTombstone(copy, first))) {
              copy.markDuplicate(first.firstCopy());
            }
          });
    }
  }

  private boolean mayFollowTombstone(GuardedRecord copy, GuardedRecord skipped) {
    Map<GuardedRecord, @Nullable HandledAt> firstCopies = new HashMap<>();
    firstCopies.put(copy, skipped.firstCopy());
    return !tombstones.followingStoredTombstone(firstCopies).isEmpty();
  }

  /** Returns when each record holds its lease, is a duplicate, or could not be checked. */
  private void acquire(List<GuardedRecord> leasing, List<GuardedRecord> all) {
    List<GuardedRecord> trying = leasing;
    Backoff pauses = null;
    long waitStartNanos = 0;
    while (!trying.isEmpty()) {
      if (!client.acquire(GuardedCall.leasesOf(trying))) {
        // The cache is down, so nothing shows that these ids are done. Let them run.
        trying.forEach(GuardedRecord::markUnchecked);
        return;
      }
      boolean isOwnWaitOver =
          pauses != null && System.nanoTime() - waitStartNanos > settings.ownWait().toNanos();
      List<GuardedRecord> overriding = new ArrayList<>(0);
      if (!resolveObstacles(trying, all, isOwnWaitOver, overriding)) {
        trying = overriding;
        continue;
      }
      // Another caller holds an id, and may yet fail, so wait. Hold nothing meanwhile: it may be
      // waiting for one of this call's other ids.
      List<GuardedRecord> held = new ArrayList<>();
      trying = new ArrayList<>();
      for (GuardedRecord each : leasing) {
        IdLease lease = each.lease();
        if (lease != null) {
          trying.add(each);
          if (lease.obstacle() == null) {
            held.add(each);
          }
        }
      }
      client.end(List.of(), GuardedCall.leasesOf(held));
      if (pauses == null) {
        waitStartNanos = System.nanoTime();
        pauses = settings.retry().backoff(waitStartNanos, UNLIMITED);
      }
      if (!pauses.pause() || isStopping.getAsBoolean()) {
        throw new WaitEndedError();
      }
    }
  }

  /**
   * Marks the duplicates among the records that have just tried for their lease. Returns whether
   * one has to wait.
   *
   * @param overriding gets those that must run in spite of what they have met
   */
  private boolean resolveObstacles(
      List<GuardedRecord> tried,
      List<GuardedRecord> all,
      boolean isOwnWaitOver,
      List<GuardedRecord> overriding) {
    boolean mustWait = false;
    Map<GuardedRecord, @Nullable HandledAt> done = new LinkedHashMap<>();
    for (GuardedRecord each : tried) {
      IdLease lease = requireNonNull(each.lease());
      LeaseValue obstacle = lease.obstacle();
      if (obstacle == null) {
        continue;
      }
      if (obstacle.isDone()) {
        done.put(each, HandledAt.decode(obstacle.result(), each.record.topic()));
      } else if (obstacle.isLease() && each.onlyCounts()) {
        each.markDuplicate(null);
      } else if (obstacle.isLease() && !unacknowledged.yieldTo(each, lease, isOwnWaitOver)) {
        mustWait = true;
      } else {
        // The value is unreadable, or is our own unacknowledged lease. Neither shows that the
        // listener has finished with the id, so let this record run.
        overriding.add(each);
      }
    }
    if (!done.isEmpty()) {
      skipUnlessDeleted(done, all, overriding);
    }
    overriding.forEach(each -> requireNonNull(each.lease()).overrideObstacle());
    return mustWait;
  }

  private void skipUnlessDeleted(
      Map<GuardedRecord, @Nullable HandledAt> done,
      List<GuardedRecord> all,
      List<GuardedRecord> overriding) {
    Set<GuardedRecord> deleted = tombstones.followingStoredTombstone(done);
    Set<GuardedRecord> skipped = new HashSet<>(done.keySet());
    skipped.removeAll(deleted);
    deleted.addAll(tombstones.followingTombstoneIn(all, skipped));
    done.forEach(
        (each, first) -> {
          if (deleted.contains(each)) {
            // A tombstone has deleted this key's row since the listener finished with the id. Let
            // this record run, or the row would stay deleted.
            overriding.add(each);
          } else {
            // The listener has finished with this id, so skip the record.
            each.markDuplicate(first);
          }
        });
  }

  /** Tells the listeners of each run of records from one partition. */
  private void report(List<GuardedRecord> records) {
    for (int start = 0, end; start < records.size(); start = end) {
      GuardedRecord first = records.get(start);
      List<ConsumerRecord<?, ?>> run = new ArrayList<>(1);
      for (end = start; end < records.size() && isSamePartition(first, records.get(end)); end++) {
        run.add(records.get(end).record);
      }
      ResolvedTopic topic = first.topic;
      if (topic != null) {
        PartitionBatch batch = new PartitionBatch(topic, first.record.partition(), run);
        for (int i = 0; i < run.size(); i++) {
          GuardedRecord each = records.get(start + i);
          batch.setOutcome(i, each.outcome());
          if (each.outcome() == RecordOutcome.DUPLICATE) {
            batch.setFirstCopy(i, each.firstCopy().toLocation());
          }
        }
        listener.onBatch(batch);
      }
    }
  }

  private static boolean isSamePartition(GuardedRecord a, GuardedRecord b) {
    return a.record.partition() == b.record.partition()
        && a.record.topic().equals(b.record.topic());
  }

  /** Ends leases. Any thread may call it. */
  void end(List<GuardedRecord> done, List<GuardedRecord> freed) {
    try {
      long now = clock.getAsLong();
      for (int i = 0; i < done.size(); i++) {
        GuardedRecord each = done.get(i);
        IdLease lease = each.lease();
        if (lease != null) {
          lease.setResult(
              new HandledAt(each.record, now).encode(settings.scope() == IdScope.NAMESPACE),
              requireNonNull(each.topic).expiryPolicy.ttlMsAt(now));
        }
      }
      client.end(GuardedCall.leasesOf(done), GuardedCall.leasesOf(freed));
      unacknowledged.removeAll(done);
      unacknowledged.removeAll(freed);
    } catch (Throwable t) {
      errorLog.log("A listener's end was not recorded, so its records may run again", t);
    }
  }

  /** Call it when the consumer loses partitions. */
  public void onPartitionsRevoked() {
    unacknowledged.letExpire();
  }

  @Override
  public void close() {
    try {
      unacknowledged.letExpire();
      topics.close();
    } finally {
      client.close();
    }
  }
}
