package io.kafkadedup.internal.cache.journal;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.cache.compact.RestoredIds;
import io.kafkadedup.internal.config.JournalSettings;
import io.kafkadedup.internal.rule.RecordLocation;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Looks ids up in a journal and has them forgotten, for the commands. It makes no topic. */
public final class JournalAdmin implements AutoCloseable {

  /** A fingerprint. */
  public static final class Id {
    private final long high;
    private final int low;

    public Id(long high, int low) {
      this.high = high;
      this.low = low;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Id && high == ((Id) other).high && low == ((Id) other).low;
    }

    @Override
    public int hashCode() {
      return low;
    }
  }

  /** What the journal holds for an id. */
  public static final class Found {
    public final RecordLocation first;

    /** In epoch milliseconds. */
    public final long expiry;

    public final Id id;

    private Found(Id id, RecordLocation first, long expiry) {
      this.id = id;
      this.first = first;
      this.expiry = expiry;
    }
  }

  private final JournalClient log;
  private final JournalKeyCodec keys;
  private final LongSupplier clock;

  public JournalAdmin(JournalSettings settings, LongSupplier clock) {
    this.log = JournalRegistry.logOf(settings, null);
    this.keys = new JournalKeyCodec(settings.namespace());
    this.clock = clock;
  }

  /** Reads all that the journal has about a partition. Ids that it does not hold are left out. */
  public List<Found> find(String topic, int partition, Collection<Id> sought) {
    Set<Id> ids = Set.copyOf(sought);
    Map<Id, Found> found = new HashMap<>();
    byte[] key = keys.of(topic, partition);
    read(
        JournalKeyCodec.slot(topic, partition, log.slots(topic)),
        item -> {
          JournalRecord entry =
              Arrays.equals(item.key, key) ? JournalRecord.read(item, topic, partition) : null;
          if (entry != null) {
            entry.ids.forEach(stored -> collect(stored, ids, found));
            entry.forgotten.forEach(
                gone ->
                    found.computeIfPresent(
                        new Id(gone.high, gone.low),
                        (id, f) -> f.expiry <= gone.expiry ? null : f));
          } else if (forgetsAll(item)) {
            found.clear();
          }
        });
    return List.copyOf(found.values());
  }

  private void collect(RestoredIds stored, Set<Id> ids, Map<Id, Found> found) {
    for (int i = stored.expiry > clock.getAsLong() ? 0 : stored.size(); i < stored.size(); i++) {
      Id id = new Id(stored.highs[i], stored.lows[i]);
      if (ids.contains(id)) {
        RecordLocation first =
            new RecordLocation(stored.origin, stored.offsets[i], stored.times[i]);
        found.merge(
            id,
            new Found(id, first, stored.expiry),
            (old, later) ->
                old.first.isAfter(stored.origin.reading(), first.offset()) ? old : later);
      }
    }
  }

  /** Running consumers honour it within a second or two. */
  public void forget(String topic, int partition, Collection<Found> ids) {
    byte[] key = keys.of(topic, partition);
    int slot = JournalKeyCodec.slot(topic, partition, log.slots(topic));
    log.append(ids.stream().map(id -> command(slot, key, forgetting(id))).collect(toList()));
  }

  private static JournalRecordBuilder forgetting(Found found) {
    JournalRecordBuilder draft = new JournalRecordBuilder();
    draft.addForgotten(new JournalRecord.ForgottenId(found.id.high, found.id.low, found.expiry));
    return draft;
  }

  /** The namespace's ids that have neither expired nor been forgotten. It reads the whole topic. */
  public long count() {
    return slots().mapToLong(this::count).sum();
  }

  private long count(int slot) {
    LongStream.Builder[] stored = {LongStream.builder()};
    Set<Long> forgotten = new HashSet<>();
    read(
        slot,
        item -> {
          JournalRecord entry = keys.covers(item.key) ? JournalRecord.read(item, "", 0) : null;
          if (forgetsAll(item)) {
            stored[0] = LongStream.builder();
            forgotten.clear();
          } else if (entry != null) {
            entry.forgotten.forEach(id -> forgotten.add(id.high));
            for (RestoredIds ids : entry.ids) {
              for (int i = 0; ids.expiry > clock.getAsLong() && i < ids.size(); i++) {
                stored[0].add(ids.highs[i]);
                forgotten.remove(ids.highs[i]);
              }
            }
          }
        });
    // Sorted, they need no set to be told apart.
    long[] all = stored[0].build().filter(high -> !forgotten.contains(high)).sorted().toArray();
    return IntStream.range(0, all.length).filter(i -> i == 0 || all[i] != all[i - 1]).count();
  }

  public void forgetAll() {
    log.append(
        slots()
            .mapToObj(slot -> command(slot, keys.all, new JournalRecordBuilder()))
            .collect(toList()));
  }

  private IntStream slots() {
    return IntStream.range(0, log.slots(""));
  }

  private boolean forgetsAll(JournalClient.RawRecord item) {
    return Arrays.equals(item.key, keys.all) && JournalRecord.skim(item) != null;
  }

  private static JournalClient.RawRecord command(int slot, byte[] key, JournalRecordBuilder draft) {
    return new JournalClient.RawRecord(
        slot, -1, key, draft.seal(key, WriterSequence.NONE, null, false));
  }

  private void read(int slot, Consumer<JournalClient.RawRecord> visitor) {
    long end = requireNonNull(log.ends(Set.of(slot)).get(slot));
    Map<Integer, Long> position = new HashMap<>(Map.of(slot, 0L));
    while (requireNonNull(position.get(slot)) < end) {
      log.read(position).forEach(visitor);
    }
  }

  @Override
  public void close() {
    log.close();
  }
}
