package io.kafkadedup;

import io.kafkadedup.FakeCache.Storage;
import io.kafkadedup.internal.cache.Write;
import io.kafkadedup.spi.Swap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * A topic, a group and an at-least-once application, driven by a seed through failures of every
 * kind. It tells a {@link SimulationModel} what was sent, delivered and processed.
 */
final class Simulation {
  interface Subject
      extends BiFunction<Map<String, Object>, LongSupplier, ConsumerInterceptor<String, String>> {}

  enum Cache {
    IN_MEMORY,
    COMPACT,
    OWN,
    FAULTY
  }

  private static final long TTL_MILLIS = 20_000;

  private final Random random;
  private final Subject subject;
  private final Cache cache;
  private final Map<String, Object> settings = new HashMap<>();
  private final List<Partition> partitions;
  private final List<ConsumerInterceptor<String, String>> consumers = new ArrayList<>();
  private final SimulationModel model;
  private final Storage storage = new Storage(this::now);
  private long now = 1_800_000_000_000L;
  private int ids;

  private static final class Partition {
    final TopicPartition name;
    final TreeMap<Long, String> log = new TreeMap<>();
    final Map<Integer, Long> lastFetchedBy = new HashMap<>();
    int owner;
    long end;
    long position;
    long committed;
    long highestCommit;
    boolean moved;

    Partition(int number) {
      name = new TopicPartition("orders", number);
    }
  }

  Simulation(long seed, String redelivery, Cache cache, Subject subject) {
    this.random = new Random(seed);
    this.subject = subject;
    this.cache = cache;
    model = new SimulationModel(TTL_MILLIS, cache != Cache.FAULTY);
    partitions = IntStream.rangeClosed(0, random.nextInt(4)).mapToObj(Partition::new).toList();
    settings.put("group.id", "simulation-" + seed + redelivery + cache);
    settings.put("dedup.unique.key", "header:id");
    settings.put("dedup.redelivery", redelivery);
    settings.put("dedup.ttl", TTL_MILLIS + "ms");
    settings.put("dedup.cache.max.ids", 10_000);
    switch (cache) {
      case IN_MEMORY, COMPACT -> settings.put("dedup.cache.method", cache.name());
      case OWN, FAULTY -> settings.putAll(storage.settings());
    }
  }

  SimulationModel run(int steps) {
    if (cache == Cache.FAULTY) {
      storage.behaviour = this::misbehave;
    }
    try {
      for (int i = random.nextInt(3); i >= 0; i--) {
        consumers.add(subject.apply(settings, this::now));
      }
      partitions.forEach(partition -> assign(partition, random.nextInt(consumers.size())));
      for (int i = 0; i < steps; i++) {
        step();
      }
      while (partitions.stream().anyMatch(partition -> partition.position < partition.end)) {
        poll(random.nextInt(consumers.size()), false, false);
      }
      return model;
    } finally {
      consumers.forEach(ConsumerInterceptor::close);
      now += 2 * TTL_MILLIS;
    }
  }

  private void step() {
    int consumer = random.nextInt(consumers.size());
    Partition partition = partitions.get(random.nextInt(partitions.size()));
    int dice = random.nextInt(100);
    if (dice < 30) {
      produce(partition);
    } else if (dice < 65) {
      poll(consumer, random.nextInt(4) == 0, false);
    } else if (dice < 72) {
      poll(consumer, true, true);
    } else if (dice < 82) {
      commit(partition, partition.position);
    } else if (dice < 87) {
      assign(partition, consumer);
    } else if (dice < 94) {
      compact(partition);
    } else if (dice < 95) {
      commit(partition, random.nextLong(partition.committed + 1));
      assign(partition, partition.owner);
    } else {
      now += 1000L * (random.nextInt(10) == 0 ? 25 : random.nextInt(5));
    }
  }

  private void produce(Partition partition) {
    for (int i = random.nextInt(4); i >= 0; i--) {
      boolean copy = ids > 0 && random.nextInt(3) == 0;
      String id = "id" + (copy ? Math.max(0, ids - 1 - random.nextInt(20)) : ids++);
      partition.log.put(partition.end++, id);
      model.sent(id);
    }
  }

  /** Polls, and handles the records up to a failure. After one, it seeks back or crashes. */
  private void poll(int consumer, boolean fails, boolean crashes) {
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    for (Partition partition : partitions) {
      if (partition.owner == consumer && random.nextInt(4) > 0) {
        records.addAll(fetch(partition));
      }
    }
    List<ConsumerRecord<String, String>> delivered = new ArrayList<>();
    consumers.get(consumer).onConsume(TestConsumer.batch(records)).forEach(delivered::add);
    model.polled(records, delivered, now);
    int handled = fails ? random.nextInt(delivered.size() + 1) : delivered.size();
    delivered.subList(0, handled).forEach(record -> model.processed(record.key()));
    if (crashes) {
      // close() writes nothing to the cache, so it is as good as a kill, and leaks nothing.
      consumers.set(consumer, subject.apply(settings, this::now)).close();
      partitions.stream().filter(p -> p.owner == consumer).forEach(p -> assign(p, consumer));
      return;
    }
    for (ConsumerRecord<String, String> failed : delivered.subList(handled, delivered.size())) {
      Partition partition = partitions.get(failed.partition());
      partition.position = Math.min(partition.position, failed.offset());
      partition.moved = true;
    }
  }

  private List<ConsumerRecord<String, String>> fetch(Partition partition) {
    int number = partition.name.partition();
    List<ConsumerRecord<String, String>> records =
        partition.log.tailMap(partition.position).entrySet().stream()
            .limit(1 + random.nextInt(8))
            .map(e -> TestConsumer.record("orders", number, e.getKey(), e.getValue(), "value"))
            .toList();
    if (!records.isEmpty()) {
      long first = records.get(0).offset();
      if (partition.moved) {
        model.passedOver(number, first < partition.highestCommit ? 0 : partition.committed, first);
      }
      partition.moved = false;
      partition.position = records.get(records.size() - 1).offset() + 1;
      partition.lastFetchedBy.put(partition.owner, partition.position - 1);
    }
    return records;
  }

  private void commit(Partition partition, long offset) {
    partition.committed = offset;
    partition.highestCommit = Math.max(partition.highestCommit, offset);
    consumers.get(partition.owner).onCommit(Map.of(partition.name, new OffsetAndMetadata(offset)));
  }

  /** The new owner commits where it starts. Without any commit, compaction is a known limit. */
  private void assign(Partition partition, int consumer) {
    partition.owner = consumer;
    partition.position = partition.committed;
    partition.moved = true;
    commit(partition, partition.committed);
  }

  private void compact(Partition partition) {
    Set<String> later = new HashSet<>();
    for (long offset : new ArrayList<>(partition.log.descendingKeySet())) {
      // A known limit: with a batch's last record gone, a seek back to it looks like no seek at
      // all.
      boolean spared =
          offset >= partition.committed && partition.lastFetchedBy.containsValue(offset);
      if (!later.add(partition.log.get(offset)) && random.nextBoolean() && !spared) {
        partition.log.remove(offset);
        model.passedOver(partition.name.partition(), offset, offset + 1);
      }
    }
  }

  private void misbehave(Storage faulty, List<Swap> swaps) {
    int dice = random.nextInt(100);
    if (dice < 10) {
      faulty.apply(swaps.subList(0, random.nextInt(swaps.size() + 1)));
      throw new IllegalStateException("the connection broke");
    } else if (dice < 15) {
      // The first reply is lost, and the client sends everything again.
      faulty.apply(swaps.stream().<Swap>map(Simulation::unheard).toList());
    } else if (dice < 16) {
      faulty.wipe();
    }
    faulty.apply(swaps);
  }

  private static Swap unheard(Swap swap) {
    return new Write(swap.key(), swap.expected(), swap.value(), swap.ttl().toMillis());
  }

  private long now() {
    return now;
  }
}
