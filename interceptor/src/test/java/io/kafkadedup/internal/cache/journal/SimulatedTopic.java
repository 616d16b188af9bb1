package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.cache.CacheFailure;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A journal's topic without brokers or threads, so that a test decides what is written and when.
 * The journal's workers take their turns in the thread that wakes them.
 */
public final class SimulatedTopic {
  @SuppressWarnings("ArrayRecordComponent") // They are never compared.
  private record Stored(byte[] key, byte[] value, long time) {}

  private final LongSupplier clock;
  private List<List<Stored>> slots;

  /** The kind of failure that reads meet, or null. */
  public String readFailure;

  public String writeFailure;

  public SimulatedTopic(int slots, LongSupplier clock) {
    this.clock = clock;
    makeAgain(slots);
  }

  public synchronized void makeAgain(int count) {
    slots = IntStream.range(0, count).<List<Stored>>mapToObj(slot -> new ArrayList<>()).toList();
  }

  /** The records of the first slot. */
  public int size() {
    return slots.get(0).size();
  }

  public long bytes() {
    return slots.stream().flatMap(List::stream).mapToLong(r -> r.key.length + r.value.length).sum();
  }

  public byte[] key(int offset) {
    return slots.get(0).get(offset).key;
  }

  public byte[] value(int offset) {
    return slots.get(0).get(offset).value.clone();
  }

  public void change(int offset, UnaryOperator<byte[]> change) {
    slots.get(0).set(offset, new Stored(key(offset), change.apply(value(offset)), now()));
  }

  /** As by compaction, or by a write that failed. */
  public void remove(int offset) {
    slots.get(0).set(offset, null);
  }

  public void add(byte[] key, byte[] value) {
    slots.get(0).add(new Stored(key, value, now()));
  }

  private long now() {
    return clock.getAsLong();
  }

  /** One process's way to the topic. Consumers that are given the same one share their journal. */
  public final class Client implements JournalClient {
    private final List<RawRecord> underWay = new ArrayList<>();
    private JournalWorker reader;
    private JournalWorker writer;
    private long landed;

    /** Whether the writer waits for {@link #write}, so that polls gather. */
    public boolean lingers;

    /** Whether what is written waits for {@link #land}. */
    public boolean slow;

    public Map<String, Object> settings() {
      return Map.of(
          "dedup.cache.method",
          "kafka",
          // A turn is over before the wait for it begins.
          "dedup.journal.restore.timeout",
          "1ms",
          "dedup.journal.client." + JournalRegistry.OWN_LOG,
          this);
    }

    public void listen() {
      reader.wake();
    }

    public void write() {
      if (writer != null) {
        boolean before = lingers;
        lingers = false;
        writer.wake();
        lingers = before;
      }
    }

    public int underWay() {
      return underWay.size();
    }

    public long landed() {
      return landed;
    }

    /** Whether it has written since so many had landed, and all of that has landed too. */
    public boolean isUpToDate(long landedBefore) {
      return landed > landedBefore && underWay.isEmpty() && !lingers && writeFailure == null;
    }

    /** The oldest so many arrive. */
    public void land(int count) {
      List<RawRecord> landing = underWay.subList(0, count);
      landing.forEach(i -> slots.get(i.slot % slots.size()).add(new Stored(i.key, i.value, now())));
      landing.clear();
      landed += count;
    }

    /** The oldest so many never arrive. */
    public void lose(int count) {
      underWay.subList(0, count).clear();
    }

    @Override
    public Object identity() {
      return this;
    }

    @Override
    public JournalWorker startReading(LongSupplier turn) {
      reader = worker(turn, false);
      return reader;
    }

    @Override
    public JournalWorker startAppending(LongSupplier turn) {
      writer = worker(turn, true);
      return writer;
    }

    private JournalWorker worker(LongSupplier turn, boolean writes) {
      return new JournalWorker() {
        private boolean stopped;

        @Override
        public void wake() {
          synchronized (SimulatedTopic.this) {
            for (long pause = 0; pause <= 1 && !stopped && !(writes && lingers); ) {
              pause = turn.getAsLong();
            }
          }
        }

        @Override
        public void stop() {
          stopped = true;
        }
      };
    }

    @Override
    public long delayMillis() {
      return 0;
    }

    @Override
    public int slots(String served) {
      failIf(readFailure);
      return slots.size();
    }

    @Override
    public long start(int slot, long since) {
      List<Stored> all = slots.get(slot);
      return IntStream.range(0, all.size())
          .filter(offset -> all.get(offset) != null && all.get(offset).time >= since)
          .asLongStream()
          .findFirst()
          .orElse(Long.MAX_VALUE);
    }

    @Override
    public Map<Integer, Long> ends(Set<Integer> wanted) {
      Map<Integer, Long> ends = new HashMap<>();
      wanted.forEach(slot -> ends.put(slot, (long) slots.get(slot).size()));
      return ends;
    }

    /** A few at a time, so that a restore takes several turns. */
    @Override
    public List<RawRecord> read(Map<Integer, Long> positions) {
      failIf(readFailure);
      List<RawRecord> items = new ArrayList<>();
      positions.replaceAll(
          (slot, from) -> {
            long to = Math.min(from + 3, slots.get(slot).size());
            for (long offset = from; offset < to; offset++) {
              Stored stored = slots.get(slot).get((int) offset);
              if (stored != null) {
                items.add(new RawRecord(slot, offset, stored.key, stored.value));
              }
            }
            return to;
          });
      return items;
    }

    @Override
    public void append(List<RawRecord> items) {
      failIf(writeFailure);
      underWay.addAll(items);
      land(slow ? 0 : underWay.size());
    }

    @Override
    public void close() {}

    private static void failIf(String kind) {
      if (kind != null) {
        throw new CacheFailure(kind, "the test says so", null);
      }
    }
  }
}
