package io.kafkadedup;

import io.kafkadedup.FakeCache.Storage;
import io.kafkadedup.SimulatedPartition.LogEntry;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import io.kafkadedup.internal.wiring.DedupRuntime;
import io.kafkadedup.spi.Swap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * A topic, a group of several processes and an at-least-once application, driven by a seed through
 * failures of every kind. It tells a {@link SimulationModel} what was sent, delivered and handled.
 * Run with {@code -Dseed=N} to see the steps of one seed.
 */
final class Simulation {
  /** One consumer's deduplicator. */
  interface Subject {
    List<ConsumerRecord<String, String>> deliver(List<ConsumerRecord<String, String>> records);

    default void commit(int partition, long offset) {}

    default void rebalance() {}

    /** Unless it is orderly, nothing more reaches the cache. */
    default void stop(boolean orderly) {}
  }

  interface Subjects {
    Subject start(DedupRuntime runtime, Map<String, Object> settings, LongSupplier clock);
  }

  enum CacheKind {
    IN_MEMORY,
    COMPACT,
    OWN,
    FAULTY,
    JOURNAL,
    FAULTY_JOURNAL;

    boolean isJournal() {
      return this == JOURNAL || this == FAULTY_JOURNAL;
    }

    /** Whether every process knows at once what any other has stored. */
    boolean isExact() {
      return this == OWN || this == JOURNAL;
    }

    boolean isLocal() {
      return this == IN_MEMORY || this == COMPACT;
    }
  }

  private enum Commits {
    POSITION,
    AFTER_LAST_RECORD,
    /** In transactions, which an interceptor does not see. */
    UNSEEN
  }

  static final long TTL_MILLIS = 20_000;
  private static final boolean TRACE = Integer.getInteger("seed") != null;

  private final Random random;
  private final Subjects subjects;
  private final DedupRuntime runtime = TestConsumer.newRuntime();
  private final CacheKind cache;
  private final Commits commits;

  /** Whether an id has a key, which fixes its partition. Otherwise its copies go anywhere. */
  private final boolean keyed;

  private final boolean transactional;
  private final boolean losesRecords;
  private final Map<String, Object> settings = new HashMap<>();
  private final List<Partition> partitions;
  private final List<Member> members = new ArrayList<>();
  private final SimulationModel model = new SimulationModel(TTL_MILLIS);
  private final Storage storage = new Storage(this::now);
  private final SimulatedJournal journal;
  private long now = 1_800_000_000_000L;
  private int ids;
  private int step;
  private int applicationDownUntil;
  private int cacheDownUntil;
  private boolean cacheFailed;
  private boolean gentle;

  /** A consumer. Those of one process share its local cache, which has that namespace. */
  private final class Member {
    final String process;
    final Subject subject;
    final Client client = journal.newClient();

    Member(String process) {
      this.process = process;
      Map<String, Object> own = new HashMap<>(settings);
      if (cache.isLocal()) {
        own.put("dedup.namespace", process);
      } else if (cache.isJournal()) {
        own.putAll(client.settings());
      }
      subject = subjects.start(runtime, own, Simulation.this::now);
    }

    String cache() {
      return cache.isLocal() ? process : "shared";
    }
  }

  /** A partition, and what the simulation must know to tell the listed losses. */
  private final class Partition {
    final SimulatedPartition log;
    final Map<String, Long> readToByCache = new HashMap<>();
    final Map<String, Long> tombstoneTimeByCache = new HashMap<>();
    final Set<LogEntry> unhandled = new HashSet<>();
    final Set<LogEntry> vanished = new HashSet<>();
    Member owner;
    Member reader;
    long readTo;
    long handledTo;
    long highestCommit;
    boolean rebalanced;

    Partition(int number) {
      log = new SimulatedPartition(number, this::removed);
    }

    private void removed(LogEntry entry) {
      model.removed(entry);
      if (unhandled.remove(entry)) {
        vanished.add(entry);
      }
    }

    /** A listed loss: a failed record is gone, and its consumer sees no step back. */
    void passVanished(long upTo) {
      if (owner == reader && !(cache.isLocal() && rebalanced)) {
        vanished.stream().filter(e -> e.offset() < upTo).forEach(e -> model.excuse(e.id()));
      }
    }
  }

  Simulation(long seed, String redelivery, CacheKind cache, Subjects subjects) {
    this.random = new Random(new Random(seed).nextLong());
    this.subjects = subjects;
    this.cache = cache;
    commits = Commits.values()[random.nextInt(5) / 2];
    keyed = random.nextBoolean() || cache.isJournal();
    journal = new SimulatedJournal(new Random(seed), cache == CacheKind.FAULTY_JOURNAL, this::now);
    transactional = random.nextInt(3) == 0;
    // A listed loss: with no commit known, an unhandled first copy leaves the log.
    losesRecords = random.nextInt(3) > 0 && commits != Commits.UNSEEN;
    partitions = IntStream.rangeClosed(0, random.nextInt(4)).mapToObj(Partition::new).toList();
    settings.put("group.id", UUID.randomUUID().toString());
    settings.put("dedup.unique.key", "header:id");
    settings.put("dedup.redelivery", redelivery);
    settings.put("dedup.ttl", TTL_MILLIS + "ms");
    settings.put("dedup.cache.max.ids", 10_000);
    switch (cache) {
      case IN_MEMORY, COMPACT -> settings.put("dedup.cache.method", cache.name());
      case OWN, FAULTY -> settings.putAll(storage.settings());
      case JOURNAL, FAULTY_JOURNAL -> {}
    }
    trace("%s %s commits=%s keyed=%s", cache, redelivery, commits, keyed);
  }

  /** Leaves out what version 0.1.0 loses records to: truncation, and commits over a gap. */
  Simulation gently() {
    gentle = true;
    return this;
  }

  SimulationModel run(int steps) {
    if (cache == CacheKind.FAULTY) {
      storage.behaviour = this::misbehave;
    }
    try {
      String process = UUID.randomUUID().toString();
      for (int i = random.nextInt(4); i >= 0; i--) {
        members.add(new Member(process));
        process = random.nextInt(3) == 0 ? process : UUID.randomUUID().toString();
      }
      partitions.forEach(partition -> assign(partition, any(members)));
      for (step = 0; step < steps; step++) {
        step();
      }
      step = Integer.MAX_VALUE;
      while (partitions.stream().anyMatch(p -> p.log.position < p.log.end)) {
        poll(any(members), false);
      }
      checkIds();
      model.checkRows();
      return model;
    } finally {
      members.forEach(member -> member.subject.stop(true));
      now += 2 * TTL_MILLIS;
    }
  }

  private void step() {
    if (cache.isJournal()) {
      // A listed loss: offsets are used again, and the later of two owners' clocks shows no later
      // time.
      now += cache == CacheKind.FAULTY_JOURNAL ? 2 : 0;
      trace("    journal %s", journal.step(step < cacheDownUntil));
    }
    Member member = any(members);
    Partition partition = any(partitions);
    int dice = random.nextInt(200);
    if (dice < 56) {
      produce(partition);
    } else if (dice < 126) {
      poll(member, random.nextInt(4) == 0);
    } else if (dice < 134) {
      poll(member, true);
      restart(member, false);
    } else if (dice < 138) {
      restart(member, true);
    } else if (dice < 162) {
      commit(partition);
    } else if (dice < 174) {
      rebalance(partition, member);
    } else if (dice < 186) {
      loseRecords(partition);
    } else if (dice < 187) {
      partition.log.committed = random.nextLong(partition.log.committed + 1);
      assign(partition, partition.owner);
    } else if (dice < 190) {
      applicationDownUntil = step + random.nextInt(40);
    } else if (dice < 192) {
      cacheDownUntil = step + random.nextInt(20);
      if (cache == CacheKind.FAULTY && random.nextInt(4) == 0) {
        storage.wipe();
        partitions.forEach(each -> each.tombstoneTimeByCache.clear());
        trace("the cache is wiped");
      }
    } else {
      now += 1000L * (random.nextInt(10) == 0 ? 25 : random.nextInt(5));
      trace("time %d", now / 1000 % 10_000);
    }
  }

  private void produce(Partition anywhere) {
    for (int i = random.nextInt(4); i >= 0; i--) {
      boolean copy = ids > 0 && random.nextInt(3) == 0;
      int id = copy ? Math.max(0, ids - 1 - random.nextInt(1 + random.nextInt(30))) : ids++;
      int key = id % 13;
      SimulatedPartition log = (keyed ? partitions.get(key % partitions.size()) : anywhere).log;
      boolean deletes = keyed && random.nextInt(8) == 0;
      model.sent(log.append(keyed ? "key" + key : null, deletes ? null : "id" + id));
      if (transactional && random.nextBoolean()) {
        log.appendMarker();
      }
    }
  }

  /** A listed loss: a first copy in another partition is never read again. So only if keyed. */
  private void loseRecords(Partition partition) {
    SimulatedPartition log = partition.log;
    int dice = keyed && !gentle ? random.nextInt(8) : 0;
    if (!losesRecords) {
      return;
    } else if (dice < 4) {
      log.compact(random);
    } else if (dice < 6) {
      log.expireBefore(log.position + random.nextInt(4));
    } else {
      log.truncate(dice == 6 ? 0 : Math.max(0, Math.min(log.end, log.position + 3) - 6));
      partition.handledTo = Math.min(partition.handledTo, log.end);
    }
    trace("P%d loses records (%d), and holds %s", log.number, dice, log.log.keySet());
  }

  /** Polls, handles the records up to a failure, and seeks back to the rest. */
  private void poll(Member member, boolean fails) {
    Map<ConsumerRecord<String, String>, LogEntry> entries = new HashMap<>();
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    for (Partition partition : partitions) {
      if (partition.owner == member && random.nextInt(4) > 0) {
        for (LogEntry entry : fetch(partition)) {
          records.add(entry.record());
          entries.put(records.get(records.size() - 1), entry);
        }
      }
    }
    if (records.isEmpty()) {
      return;
    }
    cacheFailed = false;
    long before = member.client.landed();
    List<ConsumerRecord<String, String>> delivered = member.subject.deliver(records);
    cacheFailed |= cache.isJournal() && !member.client.isUpToDate(before);
    int handled = fails ? random.nextInt(delivered.size() + 1) : delivered.size();
    handled = step < applicationDownUntil ? 0 : handled;
    for (ConsumerRecord<String, String> record : records) {
      int place = delivered.indexOf(record);
      String fate = place < 0 ? "dropped" : place < handled ? "handled" : "failed";
      trace("%s %s %s%s", name(member), entries.get(record), fate, cacheFailed ? " (fault)" : "");
      if (place < 0) {
        model.dropped(entries.get(record));
      } else {
        give(member, entries.get(record), place < handled);
      }
    }
    checkIds();
  }

  private void checkIds() {
    model.checkIds(entry -> entry.offset() < partitions.get(entry.partition()).log.position);
  }

  private List<LogEntry> fetch(Partition partition) {
    SimulatedPartition log = partition.log;
    List<LogEntry> entries = log.fetch(1 + random.nextInt(8));
    if (entries.isEmpty()) {
      return entries;
    }
    long first = entries.get(0).offset();
    if (first >= partition.readTo) {
      partition.passVanished(first);
    }
    Long cacheReadTo = partition.readToByCache.get(partition.owner.cache());
    if (partition.rebalanced || partition.owner != partition.reader || first < partition.readTo) {
      // A replay, and a start beyond what the cache has seen, put all earlier offsets in doubt.
      boolean all = first < partition.highestCommit || cacheReadTo == null || first > cacheReadTo;
      // A redelivery that is dropped does not become this reading's own.
      long upTo = settings.get("dedup.redelivery").equals("deliver") ? first : Long.MAX_VALUE;
      model.doubt(log.number, all ? 0 : log.committed, upTo);
    }
    partition.vanished.clear();
    partition.rebalanced = false;
    partition.reader = partition.owner;
    partition.readTo = entries.get(entries.size() - 1).offset() + 1;
    partition.readToByCache.put(partition.owner.cache(), partition.readTo);
    return entries;
  }

  private void give(Member member, LogEntry entry, boolean handles) {
    Partition partition = partitions.get(entry.partition());
    model.delivered(entry, now);
    if (entry.id() == null) {
      noteTombstone(member, partition, entry);
    }
    if (handles) {
      model.handled(entry);
      partition.unhandled.remove(entry);
      partition.handledTo = entry.offset() + 1;
    } else {
      partition.unhandled.add(entry);
      partition.log.position = Math.min(partition.log.position, entry.offset());
    }
  }

  /**
   * A listed loss: a cache misses a tombstone, knows of no other in the partition, and cannot tell
   * what it missed from the gaps that it has seen there; or it sees no commits; or it is a journal,
   * whose last writes are always missing after a kill.
   */
  private void noteTombstone(Member reader, Partition partition, LogEntry tombstone) {
    for (Member member : members) {
      boolean misses = cacheFailed || !member.cache().equals(reader.cache());
      boolean knows = partition.tombstoneTimeByCache.getOrDefault(member.cache(), 0L) > now;
      boolean looksUsual =
          cache.isJournal()
              || transactional
              || losesRecords
              || (commits == Commits.UNSEEN && !cache.isLocal());
      if (misses && !knows && looksUsual) {
        model.excuse(tombstone.key());
      }
    }
    if (!cacheFailed) {
      partition.tombstoneTimeByCache.put(reader.cache(), now + TTL_MILLIS);
    }
  }

  private void commit(Partition partition) {
    SimulatedPartition log = partition.log;
    log.committed =
        commits == Commits.AFTER_LAST_RECORD
            ? Math.min(log.position, partition.handledTo)
            : log.position;
    partition.highestCommit = Math.max(partition.highestCommit, log.committed);
    partition.passVanished(log.committed);
    trace("%s commits %d in P%d", name(partition.owner), log.committed, log.number);
    if (commits != Commits.UNSEEN) {
      partition.owner.subject.commit(log.number, log.committed);
    }
  }

  /** The partition moves. Other members may notice the rebalance, and keep what they have. */
  private void rebalance(Partition partition, Member to) {
    if (random.nextBoolean()) {
      commit(partition);
    }
    members.stream().filter(member -> random.nextBoolean()).forEach(this::notify);
    assign(partition, to);
  }

  private void notify(Member member) {
    member.subject.rebalance();
    partitions.stream().filter(p -> p.owner == member).forEach(p -> p.rebalanced = true);
    trace("%s rebalances", name(member));
  }

  /** The new owner commits while idle, so that a commit is known from its first record on. */
  private void assign(Partition partition, Member member) {
    SimulatedPartition log = partition.log;
    partition.owner = member;
    notify(member);
    log.position = log.committed;
    if (random.nextBoolean() && !gentle) {
      Long next = log.log.ceilingKey(log.position);
      log.position = next == null ? log.end : next;
    }
    partition.handledTo = log.position;
    commit(partition);
  }

  /** The consumer is made again, in its process or in a new one. */
  private void restart(Member old, boolean orderly) {
    List<Partition> owned = partitions.stream().filter(p -> p.owner == old).toList();
    if (orderly) {
      owned.forEach(this::commit);
    }
    var behaviour = storage.behaviour;
    storage.behaviour = orderly ? behaviour : (lost, swaps) -> {};
    journal.stop(old.client, orderly);
    old.subject.stop(orderly);
    storage.behaviour = behaviour;
    Member member = new Member(random.nextInt(3) == 0 ? UUID.randomUUID().toString() : old.process);
    members.set(members.indexOf(old), member);
    trace("%s starts after %s", name(member), orderly ? "a close" : "a kill");
    owned.forEach(partition -> assign(partition, member));
  }

  private void misbehave(Storage faulty, List<Swap> swaps) {
    int dice = random.nextInt(200);
    if (dice < 16 || step < cacheDownUntil) {
      cacheFailed = true;
      faulty.apply(swaps.subList(0, dice < 16 ? random.nextInt(swaps.size() + 1) : 0));
      trace("the cache fails");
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

  private <T> T any(List<T> list) {
    return list.get(random.nextInt(list.size()));
  }

  private String name(Member member) {
    return "C" + members.indexOf(member) + "/" + member.cache().substring(0, 3);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static void trace(String format, Object... values) {
    if (TRACE) {
      System.out.println(String.format(format, values));
    }
  }

  private long now() {
    return now;
  }
}
