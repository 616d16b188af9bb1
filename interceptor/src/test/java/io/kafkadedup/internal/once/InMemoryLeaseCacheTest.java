package io.kafkadedup.internal.once;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.cache.MemoryBudget;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InMemoryLeaseCacheTest {
  private final AtomicLong clock = new AtomicLong();
  private final InMemoryLeaseCache cache =
      new InMemoryLeaseCache(250, new MemoryBudget(), clock::get);

  @Test
  void dropsTheOldestResultsAndKeepsTheirIdsWhenResultsTakeTooMuchRoom() {
    cache.ensureCapacity(10);
    IntStream.range(0, 4).forEach(this::store);

    assertThat(IntStream.range(0, 4).mapToObj(this::read))
        .allMatch(LeaseValue::isDone)
        .extracting(LeaseValue::resultSize)
        .containsExactly(0, 0, 100, 100);
  }

  @Test
  void isEmptyOnceItsIdsHaveExpired() {
    cache.ensureCapacity(10);
    store(0);
    assertThat(cache.isEmpty()).isFalse();
    clock.addAndGet(10_000);
    assertThat(cache.isEmpty()).isTrue();
  }

  private void store(int id) {
    cache.swap(
        new CasOperation(
            new byte[] {(byte) id}, null, LeaseValue.done(id, new byte[100]).bytes, 1000));
  }

  private LeaseValue read(int id) {
    CasOperation read = CasOperation.read(new byte[] {(byte) id});
    cache.swap(read);
    return new LeaseValue(read.refusedFor());
  }
}
