package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.journal.JournalClient.JournalWorker;
import io.kafkadedup.internal.cache.journal.JournalClient.RawRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.kafka.common.errors.RecordTooLargeException;

/**
 * A journal's topic without brokers or threads, so that a test decides what is written and when.
 * The journal's workers take their turns in the thread that wakes them.
 */
public final class SimulatedTopic {
  private static final String CLIENT_SETTING = "simulated.client";

  /** Gives a consumer the {@link Client} that its settings hold, or else a real one. */
  public static final JournalClient.JournalClientFactory CLIENTS =
      (settings, maxTtl) ->
          settings.overrides().get(CLIENT_SETTING) instanceof Client simulated
              ? simulated
              : JournalClient.JournalClientFactory.KAFKA.create(settings, maxTtl);

  @SuppressWarnings("ArrayRecordComponent") // They are never compared.
  private record Stored(byte[] key, byte[] value, long timestamp) {}

  private final LongSupplier clock;
  private List<List<Stored>> partitions;

  /** The kind of failure that reads meet, or null. */
  public String readFailure;

  public String writeFailure;

  /** The journal partitions that do not answer. */
  public final Set<Integer> offline = new HashSet<>();

  public int maxMessageBytes = Integer.MAX_VALUE;
  public List<String> problems = List.of();

  public SimulatedTopic(int journalPartitionCount, LongSupplier clock) {
    this.clock = clock;
    makeAgain(journalPartitionCount);
  }

  /** Hands a {@link Client} in these settings to release 0.2.0, whose interface has other names. */
  public static Map<String, ?> forRelease020(Map<String, ?> settings, ClassLoader release)
      throws ReflectiveOperationException {
    Map<String, Object> adapted = new HashMap<>(settings);
    if (adapted.remove("dedup.journal.client." + CLIENT_SETTING) instanceof Client client) {
      adapted.put(
          "dedup.journal.client.kafka-dedup.log", new Release020Log(client, release).proxy());
    }
    return adapted;
  }

  public synchronized void makeAgain(int count) {
    partitions =
        IntStream.range(0, count)
            .<List<Stored>>mapToObj(journalPartition -> new ArrayList<>())
            .toList();
  }

  /** Where one of the partitions of "orders" is journaled. */
  public int journalPartitionOf(int partition) {
    return JournalKeyCodec.journalPartition("orders", partition, partitions.size());
  }

  /** The records of the first journal partition. */
  public int size() {
    return partitions.get(0).size();
  }

  public long sizeInBytes() {
    return partitions.stream()
        .flatMap(List::stream)
        .mapToLong(r -> r.key.length + r.value.length)
        .sum();
  }

  public byte[] key(int offset) {
    return partitions.get(0).get(offset).key;
  }

  public byte[] value(int offset) {
    return partitions.get(0).get(offset).value.clone();
  }

  public void change(int offset, UnaryOperator<byte[]> change) {
    partitions.get(0).set(offset, new Stored(key(offset), change.apply(value(offset)), now()));
  }

  /** As by compaction, or by a write that failed. */
  public void remove(int offset) {
    partitions.get(0).set(offset, null);
  }

  public void add(byte[] key, byte[] value) {
    partitions.get(0).add(new Stored(key, value, now()));
  }

  private long now() {
    return clock.getAsLong();
  }

  /** One process's way to the topic. Consumers that are given the same one share their journal. */
  public final class Client implements JournalClient {
    private final List<RawRecord> underWay = new ArrayList<>();
    private final Map<RawRecord, CompletableFuture<Void>> unanswered = new LinkedHashMap<>();
    private JournalWorker reader;
    private JournalWorker writer;
    private long landed;

    /** Whether the writer waits for {@link #write}, so that polls gather. */
    public boolean lingers;

    /** Whether what is written waits for {@link #land}. */
    public boolean slow;

    /** Gives the failure with which an append is answered at once, or null. */
    public Supplier<RuntimeException> refusal = () -> null;

    /** How many more reads work before they time out. */
    public int readsLeft = Integer.MAX_VALUE;

    public Map<String, Object> settings() {
      return Map.of(
          "dedup.cache.method",
          "kafka",
          // A turn is over before the wait for it begins.
          "dedup.journal.restore.timeout",
          "1ms",
          "dedup.journal.client." + CLIENT_SETTING,
          this);
    }

    public void listen() {
      reader.wake();
    }

    public void write() {
      if (writer != null) {
        for (RawRecord record : List.copyOf(unanswered.keySet())) {
          if (!offline.contains(record.journalPartition)) {
            store(record);
            unanswered.remove(record).complete(null);
          }
        }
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
      return landed > landedBefore
          && underWay.isEmpty()
          && unanswered.isEmpty()
          && !lingers
          && writeFailure == null;
    }

    /** The oldest so many arrive. */
    public void land(int count) {
      List<RawRecord> landing = underWay.subList(0, count);
      landing.forEach(
          i ->
              partitions
                  .get(i.journalPartition % partitions.size())
                  .add(new Stored(i.key, i.value, now())));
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
    public JournalWorker startReading(LongSupplier runOnce) {
      reader = worker(runOnce, false);
      return reader;
    }

    @Override
    public JournalWorker startAppending(LongSupplier runOnce) {
      writer = worker(runOnce, true);
      return writer;
    }

    private JournalWorker worker(LongSupplier runOnce, boolean writes) {
      return new JournalWorker() {
        private boolean stopped;

        @Override
        public void wake() {
          synchronized (SimulatedTopic.this) {
            for (long pause = 0; pause <= 1 && !stopped && !(writes && lingers); ) {
              pause = runOnce.getAsLong();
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
    public long maxAppendDelayMs() {
      return 0;
    }

    @Override
    public int journalPartitionCount(String sourceTopic) {
      failIf(readFailure);
      return partitions.size();
    }

    @Override
    public long offsetForTime(int journalPartition, long since) {
      List<Stored> all = partitions.get(journalPartition);
      return IntStream.range(0, all.size())
          .filter(offset -> all.get(offset) != null && all.get(offset).timestamp >= since)
          .asLongStream()
          .findFirst()
          .orElse(Long.MAX_VALUE);
    }

    @Override
    public Map<Integer, Long> endOffsets(Set<Integer> wanted) {
      Map<Integer, Long> endOffsets = new HashMap<>();
      wanted.forEach(
          journalPartition ->
              endOffsets.put(journalPartition, (long) partitions.get(journalPartition).size()));
      endOffsets.keySet().removeAll(offline);
      return endOffsets;
    }

    /** A few at a time, so that a restore takes several turns. */
    @Override
    public List<RawRecord> read(Map<Integer, Long> positions) {
      failIf(readsLeft-- > 0 ? readFailure : "timeout");
      List<RawRecord> records = new ArrayList<>();
      positions.replaceAll(
          (journalPartition, from) -> {
            long to = Math.min(from + 3, partitions.get(journalPartition).size());
            for (long offset = from; offset < to; offset++) {
              Stored stored = partitions.get(journalPartition).get((int) offset);
              if (stored != null) {
                records.add(new RawRecord(journalPartition, offset, stored.key, stored.value));
              }
            }
            return to;
          });
      return records;
    }

    @Override
    public CompletableFuture<Void> append(RawRecord record) {
      failIf(writeFailure);
      RuntimeException refused = refusal.get();
      if (refused != null) {
        return CompletableFuture.failedFuture(refused);
      }
      if (record.sizeInBytes() > maxMessageBytes) {
        return CompletableFuture.failedFuture(
            new CacheFailure("refused", "too large", new RecordTooLargeException()));
      } else if (offline.contains(record.journalPartition)) {
        unanswered.put(record, new CompletableFuture<>());
        return unanswered.get(record);
      }
      store(record);
      return CompletableFuture.completedFuture(null);
    }

    private void store(RawRecord record) {
      underWay.add(record);
      land(slow ? 0 : underWay.size());
    }

    @Override
    public void abortAppends() {
      unanswered.clear();
    }

    @Override
    public List<String> topicProblems() {
      return problems;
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
