package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimRequest;
import io.kafkadedup.internal.rule.RecordLocation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Stores first copies and checkpoints as bytes in a {@link ByteCache}: Redis, or the user's own
 * cache.
 */
public final class IdCacheStore implements StoreHandle {
  private final ByteCache cache;
  private final KeyCodec keyCodec;
  private final LocationCodec locationCodec;
  private final LongSupplier clock;

  public IdCacheStore(
      ByteCache cache, KeyCodec keyCodec, LocationCodec locationCodec, LongSupplier clock) {
    this.cache = cache;
    this.keyCodec = keyCodec;
    this.locationCodec = locationCodec;
    this.clock = clock;
  }

  @Override
  public Consistency consistency() {
    return Consistency.SHARED;
  }

  @Override
  public @Nullable LocalCacheStats stats() {
    return cache.stats();
  }

  @Override
  public void exchange(ClaimRequest claims, List<CheckpointUpdate> updates, long startNanos) {
    long now = clock.getAsLong();
    List<CasOperation> writes = new ArrayList<>(updates.size() + claims.size());
    for (CheckpointUpdate update : updates) {
      writes.add(
          new CasOperation(
              keyCodec.checkpointKey(update.name()),
              update.expected(),
              update.value(),
              update.ttlMs()));
    }
    for (int i = 0; i < claims.size(); i++) {
      RecordLocation old = claims.replaced(i);
      writes.add(
          new CasOperation(
              keyCodec.idKey(claims.high(i), claims.low(i)),
              old == null ? null : locationCodec.encode(old),
              claims.isGet(i)
                  ? null
                  : locationCodec.encode(
                      claims.partitionEpoch(i), claims.offset(i), claims.timestamp(i)),
              claims.expiryPolicy(i).ttlMsAt(now)));
    }
    cache.swap(writes, startNanos);
    for (int i = 0; i < updates.size(); i++) {
      byte[] current = writes.get(i).refusedFor();
      if (current != null) {
        updates.get(i).refuse(current);
      }
    }
    applyResults(claims, writes.subList(updates.size(), writes.size()), startNanos);
  }

  private void applyResults(ClaimRequest claims, List<CasOperation> writes, long startNanos) {
    List<CasOperation> overwrites = new ArrayList<>();
    IntStream.Builder overwriteClaims = IntStream.builder();
    for (int i = 0; i < claims.size(); i++) {
      CasOperation write = writes.get(i);
      if (!applyResult(claims, i, write)) {
        overwrites.add(
            new CasOperation(
                write.key(), write.refusedFor(), write.value(), write.ttl().toMillis()));
        overwriteClaims.add(i);
      }
    }
    if (!overwrites.isEmpty()) {
      cache.swap(overwrites, startNanos);
      int[] numbers = overwriteClaims.build().toArray();
      for (int s = 0; s < numbers.length; s++) {
        applyResult(claims, numbers[s], overwrites.get(s));
      }
    }
  }

  /**
   * Gives a claim the cache's answer. Returns false if the claim must overwrite the value that it
   * found.
   */
  private boolean applyResult(ClaimRequest claims, int claim, CasOperation write) {
    byte[] current = write.refusedFor();
    if (current == null) {
      return true;
    }
    RecordLocation first = locationCodec.decode(current, claims.partitionEpoch(claim).topic());
    // We cannot drop a record for a value that we cannot read, so deliver it. Overwrite the value
    // too, or every copy would pass until it expires.
    if (first == null || claims.replaces(claim, first.partitionEpoch(), first.offset())) {
      return false;
    }
    claims.refuse(claim, first);
    return true;
  }

  @Override
  public void close() {
    cache.close();
  }
}
