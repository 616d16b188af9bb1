package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimList;
import io.kafkadedup.internal.rule.ClaimStore;
import io.kafkadedup.internal.rule.RecordLocation;
import io.kafkadedup.spi.IdCache;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** Keeps first copies and marks as bytes: in Redis, or in the user's own cache. */
public final class IdCacheStore implements ClaimStore {
  private final IdCache cache;
  private final KeyCodec keys;
  private final LocationCodec positions;
  private final LongSupplier clock;

  public IdCacheStore(IdCache cache, KeyCodec keys, LocationCodec positions, LongSupplier clock) {
    this.cache = cache;
    this.keys = keys;
    this.positions = positions;
    this.clock = clock;
  }

  @Override
  public Consistency reach() {
    return Consistency.GROUP;
  }

  @Override
  public void startWork() {
    if (cache instanceof TimedCache) {
      ((TimedCache) cache).startWork();
    }
  }

  @Override
  public void exchange(ClaimList claims, List<CheckpointUpdate> marks) {
    long now = clock.getAsLong();
    List<CasOperation> writes = new ArrayList<>(marks.size() + claims.size());
    for (CheckpointUpdate mark : marks) {
      writes.add(
          new CasOperation(
              keys.mark(mark.name()), mark.expected(), mark.value(), mark.ttlMillis()));
    }
    for (int i = 0; i < claims.size(); i++) {
      RecordLocation old = claims.replaced(i);
      writes.add(
          new CasOperation(
              keys.id(claims.high(i), claims.low(i)),
              old == null ? null : positions.encode(old),
              claims.looks(i)
                  ? null
                  : positions.encode(claims.origin(i), claims.offset(i), claims.time(i)),
              claims.lifetime(i).millisFrom(now)));
    }
    swap(writes);
    for (int i = 0; i < marks.size(); i++) {
      byte[] current = writes.get(i).refusedFor();
      if (current != null) {
        marks.get(i).refuse(current);
      }
    }
    answer(claims, writes.subList(marks.size(), writes.size()));
  }

  private void answer(ClaimList claims, List<CasOperation> writes) {
    List<CasOperation> seconds = new ArrayList<>();
    IntStream.Builder seconded = IntStream.builder();
    for (int i = 0; i < claims.size(); i++) {
      CasOperation write = writes.get(i);
      if (!read(claims, i, write)) {
        seconds.add(
            new CasOperation(
                write.key(), write.refusedFor(), write.value(), write.ttl().toMillis()));
        seconded.add(i);
      }
    }
    if (!seconds.isEmpty()) {
      swap(seconds);
      int[] numbers = seconded.build().toArray();
      for (int s = 0; s < numbers.length; s++) {
        read(claims, numbers[s], seconds.get(s));
      }
    }
  }

  /** Passes an answer on to its claim. Returns false if the claim should replace what it found. */
  private boolean read(ClaimList claims, int claim, CasOperation write) {
    byte[] current = write.refusedFor();
    if (current == null) {
      return true;
    }
    RecordLocation first = positions.decode(current, claims.origin(claim).topic());
    // An unreadable value stands in for nothing. Left there, it would let every copy through.
    if (first == null || claims.replaces(claim, first.origin(), first.offset())) {
      return false;
    }
    claims.refuse(claim, first);
    return true;
  }

  @Override
  public boolean forget(long high, int low) {
    CasOperation last = CasOperation.read(keys.id(high, low));
    swap(List.of(last));
    boolean remembered = last.refusedFor() != null;
    for (byte[] current = last.refusedFor(); current != null; current = last.refusedFor()) {
      last = CasOperation.delete(last.key(), current);
      swap(List.of(last));
    }
    return remembered;
  }

  private void swap(List<CasOperation> writes) {
    cache.swap(Collections.unmodifiableList(writes));
  }

  @Override
  public void close() {
    cache.close();
  }
}
