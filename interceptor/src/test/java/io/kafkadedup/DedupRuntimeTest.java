package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.wiring.DedupRuntime;
import org.junit.jupiter.api.Test;

class DedupRuntimeTest extends ConsumerFixture {
  @Test
  void aNewRuntimeKnowsNoIdOfAnother() {
    consumer().poll("a@0");

    try (TestConsumer elsewhere = new TestConsumer(new DedupRuntime(), settings(), clock::get)) {
      assertThat(elsewhere.poll("a@orders:1:0")).isEqualTo("a@orders:1:0");
    }
    assertThat(consumer().poll("a@orders:1:0")).isEmpty();
  }
}
