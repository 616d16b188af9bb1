package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** A user's cache, on storage that a test hands over and can make fail. */
public final class FakeCache implements IdCache {
  private Storage storage;

  @Override
  public void configure(Map<String, ?> configuration) {
    storage = (Storage) configuration.get("fake.storage");
  }

  @Override
  public void swap(List<Swap> swaps) {
    storage.calls++;
    storage.behaviour.accept(storage, swaps);
  }

  static final class Storage {
    @SuppressWarnings("ArrayRecordComponent")
    private record CacheEntry(byte[] value, long expiry) {}

    private final Map<String, CacheEntry> entries = new HashMap<>();
    private final LongSupplier clock;
    volatile BiConsumer<Storage, List<Swap>> behaviour = Storage::apply;
    int calls;

    Storage(LongSupplier clock) {
      this.clock = clock;
    }

    Map<String, Object> settings() {
      return Map.of("dedup.cache.method", FakeCache.class.getName(), "fake.storage", this);
    }

    void goDown() {
      behaviour =
          (storage, swaps) -> {
            throw new IllegalStateException("down");
          };
    }

    synchronized void apply(List<Swap> swaps) {
      for (Swap swap : swaps) {
        String key = HexFormat.of().formatHex(swap.key());
        CacheEntry held = entries.get(key);
        if (held != null
            && held.expiry > clock.getAsLong()
            && !Arrays.equals(held.value, swap.expected())) {
          swap.refuse(held.value);
        } else if (swap.value() == null) {
          entries.remove(key);
        } else {
          entries.put(key, new CacheEntry(swap.value(), clock.getAsLong() + swap.ttl().toMillis()));
        }
      }
    }

    synchronized void overwriteAll(byte[] value) {
      entries.replaceAll((key, entry) -> new CacheEntry(value, entry.expiry));
    }

    /** A line of hexadecimal for each key and its value. */
    synchronized String dump() {
      return entries.entrySet().stream()
          .map(
              entry ->
                  entry.getKey() + " " + HexFormat.of().formatHex(entry.getValue().value) + "\n")
          .sorted()
          .collect(Collectors.joining());
    }

    synchronized void load(String dump) {
      for (String line : dump.lines().toList()) {
        String[] parts = line.split(" ", -1);
        entries.put(parts[0], new CacheEntry(HexFormat.of().parseHex(parts[1]), Long.MAX_VALUE));
      }
    }

    /** The keys that have not expired, read as text. */
    synchronized List<String> keys() {
      return entries.keySet().stream()
          .filter(key -> entries.get(key).expiry > clock.getAsLong())
          .map(key -> new String(HexFormat.of().parseHex(key), UTF_8))
          .toList();
    }

    /** Removes the entries whose key, read as text, matches. */
    synchronized void remove(Predicate<String> keys) {
      entries.keySet().removeIf(key -> keys.test(new String(HexFormat.of().parseHex(key), UTF_8)));
    }
  }
}
