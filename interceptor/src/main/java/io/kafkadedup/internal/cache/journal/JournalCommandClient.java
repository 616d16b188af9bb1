package io.kafkadedup.internal.cache.journal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.cache.compact.RestoredIds;
import io.kafkadedup.internal.rule.RecordLocation;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Reads ids from a journal topic and appends commands to forget them, for {@code lookup} and {@code
 * forget}. It never creates the topic.
 */
public final class JournalCommandClient implements AutoCloseable {

  /** What the journal holds for an id. */
  public static final class JournaledId {
    public final RecordLocation firstCopy;

    /** In epoch milliseconds. */
    public final long expiryMs;

    public final Fingerprint id;

    private JournaledId(Fingerprint id, RecordLocation first, long expiryMs) {
      this.id = id;
      this.firstCopy = first;
      this.expiryMs = expiryMs;
    }
  }

  private final JournalClient client;
  private final JournalKeyCodec keyCodec;
  private final LongSupplier clock;

  JournalCommandClient(JournalClient client, String namespace, LongSupplier clock) {
    this.client = client;
    this.keyCodec = new JournalKeyCodec(namespace);
    this.clock = clock;
  }

  /** Reads all that the journal has about a partition. Ids that it does not hold are left out. */
  public List<JournaledId> find(String topic, int partition, Collection<Fingerprint> sought) {
    Set<Fingerprint> ids = Set.copyOf(sought);
    Map<Fingerprint, JournaledId> found = new HashMap<>();
    byte[] key = keyCodec.keyFor(topic, partition);
    read(
        JournalKeyCodec.journalPartition(topic, partition, client.journalPartitionCount(topic)),
        raw -> {
          JournalRecord record =
              Arrays.equals(raw.key, key) ? JournalRecord.read(raw, topic, partition) : null;
          if (record != null) {
            record.ids.forEach(stored -> collect(stored, ids, found));
            record.forgotten.forEach(
                gone ->
                    found.computeIfPresent(
                        gone.fingerprint, (id, f) -> f.expiryMs <= gone.expiryMs ? null : f));
          } else if (forgetsAll(raw)) {
            found.clear();
          }
        });
    return List.copyOf(found.values());
  }

  private void collect(
      RestoredIds stored, Set<Fingerprint> ids, Map<Fingerprint, JournaledId> found) {
    for (int i = stored.expiryMs > clock.getAsLong() ? 0 : stored.size(); i < stored.size(); i++) {
      Fingerprint id = new Fingerprint(stored.highs[i], stored.lows[i]);
      if (ids.contains(id)) {
        RecordLocation first =
            new RecordLocation(stored.partitionEpoch, stored.offsets[i], stored.timestamps[i]);
        found.merge(
            id,
            new JournaledId(id, first, stored.expiryMs),
            (old, later) ->
                old.firstCopy.isAfter(stored.partitionEpoch.epoch(), first.offset()) ? old : later);
      }
    }
  }

  /** Appends a command for each id. Running consumers apply it within a second or two. */
  public void forget(String topic, int partition, Collection<JournaledId> ids) {
    byte[] key = keyCodec.keyFor(topic, partition);
    int journalPartition =
        JournalKeyCodec.journalPartition(topic, partition, client.journalPartitionCount(topic));
    append(
        ids.stream().map(id -> command(journalPartition, key, forgetting(id))).collect(toList()));
  }

  private static JournalRecordBuilder forgetting(JournaledId found) {
    JournalRecordBuilder builder = new JournalRecordBuilder();
    builder.addForgotten(new JournalRecord.ForgottenId(found.id, found.expiryMs));
    return builder;
  }

  /** The namespace's ids that have neither expired nor been forgotten. It reads the whole topic. */
  public long count() {
    return journalPartitions().mapToLong(this::count).sum();
  }

  private long count(int journalPartition) {
    LongStream.Builder[] stored = {LongStream.builder()};
    Set<Long> forgotten = new HashSet<>();
    read(
        journalPartition,
        raw -> {
          JournalRecord record =
              keyCodec.isInNamespace(raw.key) ? JournalRecord.read(raw, "", 0) : null;
          if (forgetsAll(raw)) {
            stored[0] = LongStream.builder();
            forgotten.clear();
          } else if (record != null) {
            record.forgotten.forEach(id -> forgotten.add(id.fingerprint.high));
            for (RestoredIds ids : record.ids) {
              for (int i = 0; ids.expiryMs > clock.getAsLong() && i < ids.size(); i++) {
                stored[0].add(ids.highs[i]);
                forgotten.remove(ids.highs[i]);
              }
            }
          }
        });
    // Count the distinct values of a sorted array, which takes far less memory than a set.
    long[] all = stored[0].build().filter(high -> !forgotten.contains(high)).sorted().toArray();
    return IntStream.range(0, all.length).filter(i -> i == 0 || all[i] != all[i - 1]).count();
  }

  public void forgetAll() {
    append(
        journalPartitions()
            .mapToObj(
                journalPartition ->
                    command(journalPartition, keyCodec.forgetAllKey, new JournalRecordBuilder()))
            .collect(toList()));
  }

  private void append(List<JournalClient.RawRecord> commands) {
    List<CompletableFuture<Void>> answers = commands.stream().map(client::append).collect(toList());
    for (int i = 0; i < answers.size(); i++) {
      try {
        answers.get(i).get(KafkaJournalClient.REQUEST_TIMEOUT.toMillis(), MILLISECONDS);
      } catch (ExecutionException e) {
        throw (CacheFailure) requireNonNull(e.getCause());
      } catch (TimeoutException e) {
        throw JournalErrors.unanswered(commands.get(i).journalPartition);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CacheFailure("interrupted", "the wait for the journal was interrupted", e);
      }
    }
  }

  private IntStream journalPartitions() {
    return IntStream.range(0, client.journalPartitionCount(""));
  }

  private boolean forgetsAll(JournalClient.RawRecord raw) {
    return Arrays.equals(raw.key, keyCodec.forgetAllKey) && JournalRecord.readHeader(raw) != null;
  }

  private static JournalClient.RawRecord command(
      int journalPartition, byte[] key, JournalRecordBuilder builder) {
    return new JournalClient.RawRecord(
        journalPartition, -1, key, builder.build(key, WriterSequence.NONE, null, false));
  }

  private void read(int journalPartition, Consumer<JournalClient.RawRecord> visitor) {
    Long end = null;
    while (end == null) {
      end = client.endOffsets(Set.of(journalPartition)).get(journalPartition);
    }
    Map<Integer, Long> position = new HashMap<>(Map.of(journalPartition, 0L));
    while (requireNonNull(position.get(journalPartition)) < end) {
      client.read(position).forEach(visitor);
    }
  }

  @Override
  public void close() {
    client.close();
  }
}
