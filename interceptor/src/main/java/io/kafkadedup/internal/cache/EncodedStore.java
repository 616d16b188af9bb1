package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.ClaimStore;
import io.kafkadedup.internal.rule.Claims;
import io.kafkadedup.internal.rule.MarkSwap;
import io.kafkadedup.internal.rule.Position;
import io.kafkadedup.spi.IdCache;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** Keeps first copies and marks as bytes: in Redis, or in the user's own cache. */
final class EncodedStore implements ClaimStore {
  private final IdCache cache;
  private final Keys keys;
  private final Positions positions;
  private final LongSupplier clock;

  EncodedStore(IdCache cache, Keys keys, Positions positions, LongSupplier clock) {
    this.cache = cache;
    this.keys = keys;
    this.positions = positions;
    this.clock = clock;
  }

  @Override
  public void startWork() {
    if (cache instanceof TimedCache) {
      ((TimedCache) cache).startWork();
    }
  }

  @Override
  public void exchange(Claims claims, List<MarkSwap> marks) {
    long now = clock.getAsLong();
    List<Write> writes = new ArrayList<>(marks.size() + claims.size());
    for (MarkSwap mark : marks) {
      writes.add(
          new Write(keys.mark(mark.name()), mark.expected(), mark.value(), mark.ttlMillis()));
    }
    for (int i = 0; i < claims.size(); i++) {
      Position old = claims.replaced(i);
      writes.add(
          new Write(
              keys.id(claims.high(i), claims.low(i)),
              old == null ? null : positions.encode(old.origin(), old.offset()),
              positions.encode(claims.origin(i), claims.offset(i)),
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

  private void answer(Claims claims, List<Write> writes) {
    List<Write> repairs = new ArrayList<>();
    IntStream.Builder repaired = IntStream.builder();
    for (int i = 0; i < claims.size(); i++) {
      Write write = writes.get(i);
      if (!read(claims, i, write)) {
        repairs.add(
            new Write(write.key(), write.refusedFor(), write.value(), write.ttl().toMillis()));
        repaired.add(i);
      }
    }
    if (!repairs.isEmpty()) {
      // An unreadable value stands in for nothing. Left there, it would let every copy through.
      swap(repairs);
      int[] numbers = repaired.build().toArray();
      for (int r = 0; r < numbers.length; r++) {
        read(claims, numbers[r], repairs.get(r));
      }
    }
  }

  /** Passes an answer on to its claim, and returns whether it could be read. */
  private boolean read(Claims claims, int claim, Write write) {
    byte[] current = write.refusedFor();
    Position first =
        current == null ? null : positions.decode(current, claims.origin(claim).topic());
    if (first != null) {
      claims.refuse(claim, first.origin(), first.offset());
    }
    return current == null || first != null;
  }

  @Override
  public boolean forget(long high, int low) {
    Write last = Write.read(keys.id(high, low));
    swap(List.of(last));
    boolean remembered = last.refusedFor() != null;
    for (byte[] current = last.refusedFor(); current != null; current = last.refusedFor()) {
      last = Write.delete(last.key(), current);
      swap(List.of(last));
    }
    return remembered;
  }

  private void swap(List<Write> writes) {
    cache.swap(Collections.unmodifiableList(writes));
  }

  @Override
  public void close() {
    cache.close();
  }
}
