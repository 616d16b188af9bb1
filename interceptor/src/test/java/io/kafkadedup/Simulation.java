package io.kafkadedup;

import io.kafkadedup.FakeCache.Storage;
import io.kafkadedup.SimulatedMember.CommitCallback;
import io.kafkadedup.SimulatedMember.Jvm;
import io.kafkadedup.SimulatedMember.PartitionView;
import io.kafkadedup.SimulatedPartition.LogEntry;
import io.kafkadedup.SimulationSetup.CacheKind;
import io.kafkadedup.SimulationSetup.CommitStyle;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import io.kafkadedup.internal.wiring.DedupRuntime;
import io.kafkadedup.spi.Swap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;

/**
 * A topic, a group of several processes and an at-least-once application, driven by a seed through
 * the {@link Event}s. It tells a {@link SimulationModel} and a {@link CopyModel} what was sent,
 * delivered and handled. Run with {@code -Dseed=N} to see the steps of one seed.
 *
 * <p>The methods named {@code excuse…} recognise the losses that docs/guarantees.md lists.
 */
final class Simulation {
  interface ConsumerFactory {
    TestConsumer start(DedupRuntime runtime, Map<String, Object> settings, LongSupplier clock);
  }

  private enum Event {
    PRODUCE(44),
    RESEND_LAST_RECORDS(10),
    POLL(52),
    POLL_AND_FAIL(16),
    WORK_OFF_QUEUE(20),
    COMMIT(26),
    REPORT_COMMIT(16),
    KILL(7),
    RESTART(4),
    MOVE_PARTITION(9),
    EVICT_AND_REJOIN(3),
    SHARE_CLIENT_ID(1),
    REWIND(1),
    COMPACT(7),
    EXPIRE_SEGMENTS(3),
    TRUNCATE(3),
    APPLICATION_OUTAGE(3),
    CACHE_OUTAGE(2),
    WAIT_SECONDS(7),
    WAIT_BEYOND_TTL(1);

    private static final List<Event> WEIGHTED =
        Stream.of(values()).flatMap(e -> Collections.nCopies(e.weight, e).stream()).toList();

    private final int weight;

    Event(int weight) {
      this.weight = weight;
    }
  }

  private static final long TTL_MS = 20_000;
  private static final boolean TRACE = Integer.getInteger("seed") != null;

  final SimulationSetup setup;
  final SimulationModel model;

  /** Of the shared cache. Each JVM has its own model of a local one. */
  private final CopyModel sharedCopies = new CopyModel();

  private final Random random;
  private final ConsumerFactory consumers;
  private final CacheKind cache;
  private final List<Partition> partitions;
  private final List<SimulatedMember> members = new ArrayList<>();
  private final List<Jvm> jvms = new ArrayList<>();
  private final List<LogEntry> sent = new ArrayList<>();
  private final Storage storage = new Storage(this::now);
  private final SimulatedJournal journal;
  private final String group = UUID.randomUUID().toString();

  private long now = 1_800_000_000_000L;
  private int ids;
  private int step;
  private int applicationDownUntil;
  private int cacheDownUntil;
  private boolean cacheFailed;

  /** A partition, and how far the application has got with it. */
  private final class Partition {
    final SimulatedPartition log;
    final Deque<LogEntry> queue = new ArrayDeque<>();

    /** By cache, until when it surely knows that this partition has tombstones. */
    final Map<CopyModel, Long> knowsOfTombstonesUntilMs = new HashMap<>();

    SimulatedMember owner;
    SimulatedMember lastReader;
    long handledTo;
    long highestCommit;

    /** The highest commit that the last reader has heard of since its last step back. */
    long reportedCommit;

    /** The last reader's first offset since then. */
    long readingStart;

    boolean hadTombstone;

    /** The first tombstone of the last batch. A consumer confirms its entry with its next write. */
    long unconfirmedTombstoneOffset = Long.MAX_VALUE;

    Partition(int number) {
      log = new SimulatedPartition(number, model::removed);
    }

    PartitionView view() {
      return owner.view(log.number);
    }
  }

  Simulation(long seed, String redelivery, CacheKind cache, ConsumerFactory consumers) {
    this(seed, redelivery, cache, consumers, setup -> setup);
  }

  Simulation(
      long seed,
      String redelivery,
      CacheKind cache,
      ConsumerFactory consumers,
      UnaryOperator<SimulationSetup> change) {
    this.random = new Random(new Random(seed).nextLong());
    this.consumers = consumers;
    this.cache = cache;
    setup = change.apply(SimulationSetup.of(random, redelivery, cache));
    model = new SimulationModel(setup.window());
    journal = new SimulatedJournal(new Random(seed), cache == CacheKind.FAULTY_JOURNAL, this::now);
    partitions = IntStream.range(0, setup.partitions()).mapToObj(Partition::new).toList();
    trace("%s", setup);
  }

  Simulation run(int steps) {
    if (cache == CacheKind.FAULTY_SHARED) {
      storage.behaviour = this::misbehave;
    }
    try {
      Jvm jvm = newJvm();
      for (int i = random.nextInt(4); i >= 0; i--) {
        members.add(newMember(jvm));
        jvm = random.nextInt(3) == 0 ? jvm : newJvm();
      }
      partitions.forEach(partition -> partition.owner = any(members));
      members.forEach(this::join);
      for (step = 0; step < steps; step++) {
        if (cache.isJournal()) {
          trace("    journal %s", journal.step(step < cacheDownUntil));
        }
        apply(any(Event.WEIGHTED), any(members), any(partitions));
        if (TRACE) {
          trace("  faults: %s %s %s", model.lost(), model.wrongRows(), sharedCopies.repeats());
        }
      }
      step = Integer.MAX_VALUE;
      while (partitions.stream().anyMatch(p -> p.log.position < p.log.end)) {
        poll(any(members), false);
      }
      partitions.forEach(partition -> work(partition, Integer.MAX_VALUE));
      checkIds();
      model.checkRows();
      return this;
    } finally {
      members.forEach(member -> member.consumer.close());
    }
  }

  List<CopyModel> copyModels() {
    return jvms.stream().map(Jvm::copies).distinct().toList();
  }

  private void apply(Event event, SimulatedMember member, Partition partition) {
    SimulatedPartition log = partition.log;
    trace("%s", event);
    switch (event) {
      case PRODUCE -> produce(partition);
      case RESEND_LAST_RECORDS -> resend(partition);
      case POLL -> poll(member, false);
      case POLL_AND_FAIL -> poll(member, true);
      case WORK_OFF_QUEUE -> work(partition, step < applicationDownUntil ? 0 : random.nextInt(12));
      case COMMIT -> commit(partition, setup.lateCallbacks());
      case REPORT_COMMIT -> reportCommits(member);
      case KILL -> {
        poll(member, true);
        restart(member, false);
      }
      case RESTART -> restart(member, true);
      case MOVE_PARTITION -> move(partition, member);
      case EVICT_AND_REJOIN -> evict(member);
      case SHARE_CLIENT_ID -> shareClientId(member);
      case REWIND -> {
        reportCommits(partition.owner);
        log.committed = random.nextLong(log.committed + 1);
        evict(partition.owner);
      }
      case COMPACT -> removeRecords(partition, true, () -> log.compact(random));
      case EXPIRE_SEGMENTS ->
          removeRecords(
              partition,
              setup.keyed() && setup.idlesPastGaps(),
              () -> log.expireBefore(log.position + random.nextInt(4)));
      case TRUNCATE -> removeRecords(partition, setup.truncates(), () -> truncate(partition));
      case APPLICATION_OUTAGE -> applicationDownUntil = step + random.nextInt(40);
      case CACHE_OUTAGE -> failCache();
      case WAIT_SECONDS -> now += 1000L * random.nextInt(5);
      case WAIT_BEYOND_TTL -> now += TTL_MS * (1 + random.nextInt(3)) + 5000;
    }
  }

  // The producer and the broker.

  private void produce(Partition anywhere) {
    for (int i = random.nextInt(4); i >= 0; i--) {
      boolean copy = ids > 0 && random.nextInt(4) == 0;
      int id = copy ? Math.max(0, ids - 1 - random.nextInt(1 + random.nextInt(30))) : ids++;
      int key = setup.keyed() ? id % setup.keyCount() : 0;
      send(
          setup.keyed() ? partitions.get(key % partitions.size()) : anywhere,
          setup.keyed() ? "key" + key : null,
          setup.tombstones() && random.nextInt(8) == 0 ? SimulatedPartition.TOMBSTONE : id,
          setup.window() ? 1 + 1000L * random.nextInt(30) : 0);
    }
  }

  /** As after a producer's restart. */
  private void resend(Partition anywhere) {
    int from = Math.max(0, sent.size() - 1 - random.nextInt(6));
    for (LogEntry entry : List.copyOf(sent.subList(from, sent.size()))) {
      send(
          setup.keyed() ? partitions.get(entry.partition()) : anywhere,
          entry.key(),
          entry.id(),
          entry.timestampMs());
    }
  }

  private void send(Partition partition, String key, int id, long timestampMs) {
    sent.add(partition.log.append(key, id, timestampMs));
    model.sent(sent.get(sent.size() - 1));
    if (setup.transactional() && random.nextBoolean()) {
      partition.log.endTransaction(0);
      if (random.nextInt(6) == 0) {
        partition.log.endTransaction(1 + random.nextInt(20));
      }
    }
  }

  private void removeRecords(Partition partition, boolean applies, Runnable removal) {
    if (setup.removesRecords() && applies) {
      removal.run();
      trace("  P%d holds %s", partition.log.number, partition.log.log.keySet());
    }
  }

  /** It takes longer than a commit's answer, and the application's queue is worked off by then. */
  private void truncate(Partition partition) {
    members.forEach(this::reportCommits);
    work(partition, Integer.MAX_VALUE);
    SimulatedPartition log = partition.log;
    log.truncate(random.nextBoolean() ? 0 : Math.max(0, Math.min(log.end, log.position + 3) - 6));
    partition.handledTo = Math.min(partition.handledTo, log.end);
  }

  // The application.

  /**
   * Polls. Unless it queues them, it handles the records up to a failure and seeks back to the
   * rest.
   */
  private void poll(SimulatedMember member, boolean fails) {
    Map<ConsumerRecord<String, String>, LogEntry> polled = new LinkedHashMap<>();
    for (Partition partition : ownedBy(member)) {
      if (random.nextInt(4) > 0) {
        fetch(partition).forEach(entry -> polled.put(entry.record(), entry));
      }
    }
    if (polled.isEmpty()) {
      return;
    }
    cacheFailed = false;
    long landed = member.journalClient.landed();
    var delivered = member.consumer.deliver(List.copyOf(polled.keySet()));
    cacheFailed |= cache == CacheKind.FAULTY_JOURNAL && !member.journalClient.isUpToDate(landed);
    int handles = fails ? random.nextInt(delivered.size() + 1) : delivered.size();
    for (var record : polled.keySet()) {
      LogEntry entry = polled.get(record);
      int place = delivered.indexOf(record);
      boolean succeeds = place < handles && step >= applicationDownUntil;
      String fate =
          place < 0 ? "dropped" : setup.queued() ? "queued" : succeeds ? "handled" : "failed";
      trace("  %s %s %s%s", name(member), entry, fate, cacheFailed ? " (fault)" : "");
      member.view(entry.partition()).reachedCache |= !cacheFailed;
      if (place < 0) {
        model.dropped(entry);
        member.jvm.copies().dropped(entry);
      } else {
        give(partitions.get(entry.partition()), entry, succeeds);
      }
    }
    if (!cacheFailed && !cache.isJournal()) {
      member.views().forEach(view -> view.unstoredTombstones.clear());
    }
    checkIds();
  }

  private List<LogEntry> fetch(Partition partition) {
    SimulatedPartition log = partition.log;
    List<LogEntry> entries = log.fetch(1 + random.nextInt(8));
    if (entries.isEmpty()) {
      return entries;
    }
    long first = entries.get(0).offset();
    PartitionView view = partition.view();
    if (view.seesInterruption || first < view.readTo || partition.lastReader != partition.owner) {
      allowCopiesAfterInterruption(partition, first);
    }
    if (cache.isJournal() && view.hasRebalanced && partition.hadTombstone && first > view.readTo) {
      // Another owner may have read the gap, and been killed before it wrote to the journal.
      sharedCopies.allow(copy -> copy.partition() == log.number);
    }
    view.hasRebalanced = false;
    if (view.seesInterruption || first < view.readTo) {
      view.unhandled.clear();
    }
    excuseUnseenStepBack(view, first);
    if (partition.lastReader != partition.owner) {
      excuseUnstoredTombstones(partition);
    }
    view.seesInterruption = false;
    partition.unconfirmedTombstoneOffset =
        entries.stream()
            .filter(LogEntry::isTombstone)
            .mapToLong(LogEntry::offset)
            .min()
            .orElse(Long.MAX_VALUE);
    view.readTo = entries.get(entries.size() - 1).offset() + 1;
    partition.lastReader = partition.owner;
    for (SimulatedMember other : members) {
      other.view(log.number).seesInterruption |=
          other != partition.owner && cache == CacheKind.SHARED;
    }
    return entries;
  }

  private void give(Partition partition, LogEntry entry, boolean succeeds) {
    SimulatedMember member = partition.owner;
    boolean stored =
        !cacheFailed && cache != CacheKind.FAULTY_JOURNAL && !(cache.isJournal() && setup.varied());
    boolean replayed = entry.offset() < partition.highestCommit;
    boolean isKnownCopy = member.jvm.copies().delivered(entry, now, member.ttlMs, stored, replayed);
    // Another JVM's cache cannot know that the copy passed. Under a window it may be a new event.
    // A replay that drops redeliveries is a listed way to leave a row at an older value.
    boolean resetsKey =
        isKnownCopy
            && (!replayed || setup.redelivery().equals("deliver"))
            && !setup.window()
            && (!cache.isLocal() || hasOneJvm());
    model.delivered(entry, resetsKey);
    if (entry.isTombstone()) {
      onTombstone(partition, entry);
    }
    partition.view().unhandled.add(entry);
    if (setup.queued()) {
      partition.queue.add(entry);
    } else if (succeeds) {
      handle(partition, entry);
    } else {
      partition.log.position = Math.min(partition.log.position, entry.offset());
    }
  }

  private void work(Partition partition, int most) {
    for (int i = 0; i < most && !partition.queue.isEmpty(); i++) {
      trace("  %s handled", partition.queue.element());
      handle(partition, partition.queue.remove());
    }
  }

  private void handle(Partition partition, LogEntry entry) {
    model.handled(entry);
    partition.view().unhandled.remove(entry);
    partition.handledTo = entry.offset() + 1;
  }

  private void commit(Partition partition, boolean late) {
    SimulatedPartition log = partition.log;
    log.committed =
        setup.commits() == CommitStyle.AFTER_LAST_RECORD || !partition.queue.isEmpty()
            ? Math.min(log.position, partition.handledTo)
            : log.position;
    partition.highestCommit = Math.max(partition.highestCommit, log.committed);
    trace("  %s commits %d in P%d", name(partition.owner), log.committed, log.number);
    if (setup.commits() != CommitStyle.UNSEEN) {
      partition.owner.callbacks.add(new CommitCallback(log.number, log.committed));
    }
    if (!late) {
      reportCommits(partition.owner);
    }
  }

  private void reportCommits(SimulatedMember member) {
    while (!member.callbacks.isEmpty()) {
      CommitCallback commit = member.callbacks.remove();
      Partition partition = partitions.get(commit.partition());
      PartitionView view = member.view(commit.partition());
      trace("  %s hears of %s", name(member), commit);
      if (!view.seesInterruption && (partition.lastReader == member || !cache.isExact())) {
        excuseUnseenStepBack(view, commit.offset());
      }
      if (partition.lastReader == member
          && !view.seesInterruption
          && commit.offset() <= view.readTo) {
        partition.reportedCommit = Math.max(partition.reportedCommit, commit.offset());
      }
      member.consumer.commit(commit.partition(), commit.offset());
    }
  }

  private void checkIds() {
    model.checkIds(
        entry -> {
          Partition partition = partitions.get(entry.partition());
          return entry.offset() < partition.log.position
              && partition.queue.stream().noneMatch(q -> q.id() == entry.id());
        });
  }

  // The group.

  private Jvm newJvm() {
    long skewMs =
        setup.varied() ? any(List.of(0L, 0L, 2000L, -3000L, 10 * TTL_MS, -10 * TTL_MS)) : 0;
    jvms.add(
        new Jvm(
            jvms.size(),
            TestConsumer.newRuntime(random.nextLong()),
            skewMs,
            cache.isLocal() ? new CopyModel() : sharedCopies));
    return jvms.get(jvms.size() - 1);
  }

  private SimulatedMember newMember(Jvm jvm) {
    long ttlMs = setup.varied() ? any(List.of(TTL_MS / 5, TTL_MS, 6 * TTL_MS)) : TTL_MS;
    Client journalClient = journal.newClient();
    Map<String, Object> settings = new HashMap<>();
    settings.put("group.id", group);
    settings.put("dedup.unique.key", "header:id");
    settings.put("dedup.redelivery", setup.redelivery());
    settings.put("dedup.ttl", ttlMs + "ms");
    settings.put("dedup.cache.max.ids", 10_000);
    if (setup.window()) {
      settings.put("dedup.window", SimulationSetup.WINDOW_MS + "ms");
    }
    if (setup.cooperative()) {
      settings.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
    }
    switch (cache) {
      case IN_MEMORY, COMPACT -> settings.put("dedup.cache.method", cache.name());
      case SHARED, FAULTY_SHARED -> settings.putAll(storage.settings());
      case JOURNAL, FAULTY_JOURNAL -> settings.putAll(journalClient.settings());
    }
    TestConsumer consumer = consumers.start(jvm.runtime(), settings, () -> now + jvm.clockSkewMs());
    return new SimulatedMember(jvm, consumer, journalClient, ttlMs);
  }

  private void join(SimulatedMember member) {
    rebalance(member, false, false);
    ownedBy(member).forEach(this::startFromCommit);
  }

  /** An eager rebalance revokes every member's partitions, and a cooperative one only this one. */
  private void move(Partition moved, SimulatedMember to) {
    SimulatedMember from = moved.owner;
    List<Partition> revoked = setup.cooperative() ? List.of(moved) : partitions;
    for (Partition partition : revoked) {
      if (random.nextBoolean()) {
        commit(partition, setup.lateCallbacks());
      }
    }
    if (!setup.cooperative()) {
      members.forEach(this::reportCommits);
    }
    moved.owner = to;
    revoked.forEach(partition -> interrupt(partition == moved ? from : partition.owner, partition));
    trace("  P%d goes from %s to %s", moved.log.number, name(from), name(to));
    for (SimulatedMember member : members) {
      rebalance(member, member == from || !setup.cooperative(), false);
    }
    revoked.forEach(this::startFromCommit);
  }

  /** The consumer loses its partitions without a commit, and is given them again. */
  private void evict(SimulatedMember member) {
    reportCommits(member);
    ownedBy(member).forEach(partition -> interrupt(member, partition));
    rebalance(member, false, true);
    ownedBy(member).forEach(this::startFromCommit);
  }

  private void interrupt(SimulatedMember member, Partition partition) {
    member.view(partition.log.number).seesInterruption |= member.countsRebalances;
    member.view(partition.log.number).reachedCache = false;
  }

  private void rebalance(SimulatedMember member, boolean revoked, boolean lost) {
    member.consumer.rebalance(ownedBy(member).size(), revoked, lost);
    for (Partition partition : partitions) {
      member.view(partition.log.number).hasRebalanced = true;
      member.view(partition.log.number).seesInterruption |=
          member.countsRebalances && cache.isLocal();
      if (partition.lastReader == member && !partition.view().seesInterruption) {
        // It cannot always tell that it has kept a partition, as after a pause.
        allowCopiesOfUncommitted(partition, partition.view().readTo);
      }
    }
  }

  /** The new owner commits while idle, so that a commit is known from its first record on. */
  private void startFromCommit(Partition partition) {
    SimulatedPartition log = partition.log;
    partition.queue.clear();
    log.position = log.committed;
    if (random.nextBoolean() && setup.idlesPastGaps()) {
      Long next = log.log.ceilingKey(log.position);
      log.position = next == null ? log.end : next;
    }
    partition.handledTo = log.position;
    commit(partition, false);
  }

  private void shareClientId(SimulatedMember member) {
    if (setup.sharedClientIds()) {
      member.consumer.loseMBeanToLaterConsumer();
      for (Partition partition : partitions) {
        // It takes that for a rebalance, if it has not already lost count.
        member.view(partition.log.number).seesInterruption |= member.countsRebalances;
        if (partition.lastReader == member) {
          allowCopiesOfUncommitted(partition, member.view(partition.log.number).readTo);
        }
      }
      member.countsRebalances = false;
    }
  }

  /** The consumer is created again, in its JVM or in a new one. */
  private void restart(SimulatedMember old, boolean orderly) {
    List<Partition> owned = ownedBy(old);
    if (orderly) {
      owned.forEach(partition -> commit(partition, false));
      reportCommits(old);
    }
    var behaviour = storage.behaviour;
    storage.behaviour = orderly ? behaviour : (lost, swaps) -> {};
    journal.stop(old.journalClient, orderly);
    old.consumer.close();
    storage.behaviour = behaviour;
    SimulatedMember member = newMember(random.nextInt(3) == 0 ? newJvm() : old.jvm);
    members.set(members.indexOf(old), member);
    trace("  %s starts with a ttl of %d", name(member), member.ttlMs);
    owned.forEach(partition -> partition.owner = member);
    join(member);
  }

  // The cache.

  private void failCache() {
    cacheDownUntil = step + random.nextInt(20);
    if (cache == CacheKind.FAULTY_SHARED && random.nextInt(3) == 0) {
      boolean all = random.nextBoolean() || !setup.evictsCheckpoints();
      // A cache that evicts checkpoints and keeps ids must cost only duplicates.
      now += 1 + random.nextInt(999);
      storage.remove(key -> all || key.contains(":progress:"));
      sharedCopies.wipe();
      partitions.forEach(partition -> partition.knowsOfTombstonesUntilMs.clear());
      trace("  the cache loses %s", all ? "everything" : "its checkpoints");
    }
  }

  private void misbehave(Storage faulty, List<Swap> swaps) {
    int dice = random.nextInt(200);
    if (dice < 16 || step < cacheDownUntil) {
      cacheFailed = true;
      faulty.apply(swaps.subList(0, dice < 16 ? random.nextInt(swaps.size() + 1) : 0));
      trace("  the cache fails");
      throw new IllegalStateException("the connection broke");
    } else if (dice < 26) {
      // The first reply is lost, and the client sends everything again.
      faulty.apply(swaps.stream().<Swap>map(Simulation::unheard).toList());
    }
    faulty.apply(swaps);
  }

  private static Swap unheard(Swap swap) {
    return new CasOperation(swap.key(), swap.expected(), swap.value(), swap.ttl().toMillis());
  }

  // The duplicates and the losses that docs/guarantees.md lists.

  private void allowCopiesAfterInterruption(Partition partition, long firstOffset) {
    SimulatedMember reader = partition.lastReader;
    int number = partition.log.number;
    long readTo = reader == null ? 0 : reader.view(number).readTo;
    // A consumer that did not close may have delivered tombstones beyond what it stored.
    boolean mayHaveMissedTombstones =
        partition.hadTombstone
            && firstOffset > Math.min(readTo, partition.unconfirmedTombstoneOffset);
    allowCopiesOfUncommitted(partition, firstOffset);
    sharedCopies.allow(
        first ->
            first.partition() == number
                && (mayHaveMissedTombstones || first.offset() >= firstOffset));
    partition.reportedCommit = 0;
    partition.readingStart = firstOffset;
  }

  private void allowCopiesOfUncommitted(Partition partition, long firstOffset) {
    long doneTo = setup.commits() == CommitStyle.UNSEEN ? firstOffset : partition.reportedCommit;
    long from = Math.max(doneTo, partition.readingStart);
    sharedCopies.allow(
        first -> first.partition() == partition.log.number && first.offset() >= from);
  }

  /** The consumer goes back to records that have all gone, and so sees no step back. */
  private void excuseUnseenStepBack(PartitionView view, long passedOffset) {
    view.unhandled.stream()
        .filter(entry -> entry.offset() < passedOffset)
        .filter(entry -> !partitions.get(entry.partition()).queue.contains(entry))
        .forEach(entry -> model.excuse(entry.isTombstone() ? entry.key() : entry.id()));
  }

  private void onTombstone(Partition partition, LogEntry tombstone) {
    partition.hadTombstone = true;
    SimulatedMember reader = partition.owner;
    for (SimulatedMember other : members) {
      if (other.jvm.copies() != reader.jvm.copies()) {
        excuseIfUnnoticed(
            partition,
            tombstone,
            other.jvm.copies(),
            other.countsRebalances && !setup.sharedClientIds());
      }
    }
    if (cacheFailed) {
      partition.view().unstoredTombstones.add(tombstone);
    } else {
      partition.knowsOfTombstonesUntilMs.put(
          reader.jvm.copies(), setup.varied() ? 0 : now + TTL_MS);
    }
  }

  /** The partition changes hands while its last reader has tombstones that are not in the cache. */
  private void excuseUnstoredTombstones(Partition partition) {
    if (partition.lastReader != null) {
      PartitionView view = partition.lastReader.view(partition.log.number);
      view.unstoredTombstones.forEach(
          tombstone ->
              excuseIfUnnoticed(
                  partition,
                  tombstone,
                  sharedCopies,
                  view.reachedCache && !setup.sharedClientIds()));
    }
  }

  /** A cache has missed a tombstone, and nothing tells that from an ordinary gap in the offsets. */
  private void excuseIfUnnoticed(
      Partition partition, LogEntry tombstone, CopyModel copies, boolean seesHandOver) {
    boolean knowsOfTombstones = partition.knowsOfTombstonesUntilMs.getOrDefault(copies, 0L) > now;
    boolean hasGaps = setup.transactional() || setup.removesRecords();
    boolean noticed =
        seesHandOver
            && !setup.truncates()
            && (cache.isLocal() ? knowsOfTombstones || !hasGaps : knowsOfTombstones && !hasGaps);
    if (!noticed) {
      model.excuse(tombstone.key());
    }
  }

  private boolean hasOneJvm() {
    return members.stream().map(member -> member.jvm).distinct().count() == 1;
  }

  private List<Partition> ownedBy(SimulatedMember member) {
    return partitions.stream().filter(partition -> partition.owner == member).toList();
  }

  private <T> T any(List<T> list) {
    return list.get(random.nextInt(list.size()));
  }

  private String name(SimulatedMember member) {
    return "C" + members.indexOf(member) + "/JVM" + member.jvm.number();
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void trace(String format, Object... values) {
    if (TRACE) {
      System.out.println(now / 1000 % 10_000 + " s " + String.format(format, values));
    }
  }

  private long now() {
    return now;
  }
}
