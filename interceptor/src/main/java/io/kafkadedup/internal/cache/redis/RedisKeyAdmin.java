package io.kafkadedup.internal.cache.redis;

import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.CasOperation;
import io.lettuce.core.KeyScanCursor;
import io.lettuce.core.ScanArgs;
import io.lettuce.core.ScanCursor;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads, counts and deletes keys for the commands {@code lookup} and {@code forget}. A method that
 * cannot reach every server that it needs throws {@link CacheFailure}.
 */
public final class RedisKeyAdmin implements AutoCloseable {
  private static final int KEYS_PER_STEP = 1000;
  private static final int MAX_SCANS = 5;

  private final RedisConnectionManager manager;

  private final RedisCache cache;

  RedisKeyAdmin(RedisCache cache) {
    this.cache = cache;
    this.manager = cache.manager;
  }

  /** What a key holds, or null if it is absent. */
  public byte @Nullable [] read(byte[] key) {
    CasOperation read = CasOperation.read(key);
    manager.swap(List.of(read), step());
    return read.refusedFor();
  }

  /** The time that a key has left, or null if it is absent or never expires. */
  public @Nullable Duration timeToLive(byte[] key) {
    long millis = sum(CommandType.PTTL, List.of(key));
    return millis < 0 ? null : Duration.ofMillis(millis);
  }

  /**
   * Counts the chosen keys with a prefix. One that moves meanwhile may count twice, or not at all.
   */
  public long count(String prefix, Predicate<byte[]> chosen) {
    return scanKeys(
        new SlotOwnerScan(manager), prefix, keys -> keys.stream().filter(chosen).count());
  }

  /**
   * Deletes the chosen keys with a prefix, and returns how many there were. While a Cluster
   * migrates a slot, a key can leave one server before the scan gets there and reach another after
   * it. So the scan is repeated until the slots have stayed put during it, or it finds nothing
   * more.
   */
  public long deleteAll(String prefix, Predicate<byte[]> chosen) {
    long total = 0;
    SlotOwnerScan before = new SlotOwnerScan(manager);
    for (int walks = 1; walks <= MAX_SCANS; walks++) {
      long deleted =
          scanKeys(
              before,
              prefix,
              keys -> sum(CommandType.UNLINK, keys.stream().filter(chosen).collect(toList())));
      total += deleted;
      SlotOwnerScan after = new SlotOwnerScan(manager);
      boolean steady = after.sameAs(before);
      if (walks == 1 ? steady && !after.isMoving() : steady || deleted == 0) {
        return total;
      }
      before = after;
    }
    throw manager
        .config
        .errors()
        .of(
            RedisErrors.CLUSTER,
            "keeps moving slots, so some ids may be left: run this again when it has finished");
  }

  @Override
  public void close() {
    cache.close();
  }

  /** Deletes a key, and returns whether it existed. */
  public boolean delete(byte[] key) {
    byte[] current = swap(CasOperation.read(key));
    boolean existed = current != null;
    while (current != null) {
      current = swap(CasOperation.delete(key, current));
    }
    return existed;
  }

  private byte @Nullable [] swap(CasOperation operation) {
    cache.swap(List.of(operation), System.nanoTime());
    return operation.refusedFor();
  }

  private long scanKeys(SlotOwnerScan scan, String prefix, ToLongFunction<List<byte[]>> action) {
    ScanArgs matching =
        ScanArgs.Builder.matches(prefix.replaceAll("[\\\\*?\\[]", "\\\\$0") + "*")
            .limit(KEYS_PER_STEP);
    long total = 0;
    for (ServerAddress server : scan.servers) {
      for (ScanCursor cursor = ScanCursor.INITIAL; !cursor.isFinished(); ) {
        ScanCursor from = cursor;
        KeyScanCursor<byte[]> page =
            manager.connections.data(server).call(redis -> redis.scan(from, matching), step());
        total += action.applyAsLong(page.getKeys());
        cursor = page;
      }
    }
    return total;
  }

  /** One command for each key, as those of one command must share a slot. */
  private long sum(CommandType type, List<byte[]> keys) {
    List<SingleKeyRequest> requests =
        keys.stream().map(key -> new SingleKeyRequest(type, key)).collect(toList());
    manager.send(slotMap -> requests, step());
    return requests.stream().mapToLong(SingleKeyRequest::number).sum();
  }

  private Deadline step() {
    return new Deadline(manager.config.backgroundTimeout());
  }
}
