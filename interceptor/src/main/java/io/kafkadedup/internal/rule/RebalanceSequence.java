package io.kafkadedup.internal.rule;

import java.util.concurrent.atomic.AtomicLong;

/** This JVM's clock for telling whether a claim came before or after a rebalance. */
public final class RebalanceSequence {
  private static final AtomicLong SEQUENCE = new AtomicLong();

  private RebalanceSequence() {}

  /** Begins a turn, which every claim so far is before. */
  public static long next() {
    return SEQUENCE.incrementAndGet();
  }

  static long current() {
    return SEQUENCE.get();
  }
}
