package io.kafkadedup.internal.cache.redis;

import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.config.Settings;
import io.lettuce.core.KeyScanCursor;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.ScanArgs;
import io.lettuce.core.ScanCursor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToLongBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the operator's commands need beyond swaps. A method that cannot reach Redis throws {@link
 * io.kafkadedup.internal.cache.CacheFailure}.
 */
public final class RedisKeyspace implements AutoCloseable {
  private static final int KEYS_PER_STEP = 1000;

  private final Link link;

  public RedisKeyspace(Settings settings) {
    link = Link.acquire(new Target(settings));
  }

  /** The time that a key has left, or null if it is absent or never expires. */
  public @Nullable Duration timeToLive(byte[] key) {
    long millis = link.state.await(step()).of(key).call(redis -> redis.pttl(key), step());
    return millis < 0 ? null : Duration.ofMillis(millis);
  }

  /** Counts the chosen keys with a prefix. Redis may show a key twice while it shrinks. */
  public long count(String prefix, Predicate<byte[]> chosen) {
    return scan(prefix, (node, keys) -> keys.stream().filter(chosen).count());
  }

  /** Deletes the chosen keys with a prefix, and returns how many there were. */
  public long delete(String prefix, Predicate<byte[]> chosen) {
    return scan(
        prefix, (node, keys) -> unlink(node, keys.stream().filter(chosen).collect(toList())));
  }

  @Override
  public void close() {
    link.release();
  }

  private long scan(String prefix, ToLongBiFunction<Node, List<byte[]>> action) {
    ScanArgs matching =
        ScanArgs.Builder.matches(prefix.replaceAll("[\\\\*?\\[]", "\\\\$0") + "*")
            .limit(KEYS_PER_STEP);
    long total = 0;
    for (Node node : link.state.await(step()).all) {
      for (ScanCursor cursor = ScanCursor.INITIAL; !cursor.isFinished(); ) {
        ScanCursor from = cursor;
        KeyScanCursor<byte[]> page = node.call(redis -> redis.scan(from, matching), step());
        total += action.applyAsLong(node, page.getKeys());
        cursor = page;
      }
    }
    return total;
  }

  /** One command for each key, as those of one command must share a slot. */
  private long unlink(Node node, List<byte[]> keys) {
    if (keys.isEmpty()) {
      return 0;
    }
    List<RedisFuture<Long>> replies = new ArrayList<>();
    Deadline deadline = step();
    node.call(
        redis -> {
          keys.forEach(key -> replies.add(redis.unlink(key)));
          return replies.get(replies.size() - 1);
        },
        deadline);
    return replies.stream().mapToLong(reply -> node.await(reply, deadline)).sum();
  }

  private Deadline step() {
    return new Deadline(link.target.patience());
  }
}
