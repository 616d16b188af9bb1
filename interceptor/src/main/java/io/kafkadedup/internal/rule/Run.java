package io.kafkadedup.internal.rule;

import java.util.Arrays;

/** One partition's part of a batch: the offsets that it spans and skips, and its claims. */
final class Run {
  private static final long[] NO_GAPS = {};

  final String topic;
  final int partition;
  final boolean ordered;
  final long first;
  final int firstClaim;
  long next;
  int endClaim;

  /** Pairs of offsets, from and to. */
  long[] gaps = NO_GAPS;

  int gapsEnd;

  Run(String topic, int partition, boolean ordered, long first, int firstClaim) {
    this.topic = topic;
    this.partition = partition;
    this.ordered = ordered;
    this.first = first;
    this.next = first;
    this.firstClaim = firstClaim;
    this.endClaim = firstClaim;
  }

  void pass(long offset) {
    if (offset > next) {
      if (gapsEnd == gaps.length) {
        gaps = Arrays.copyOf(gaps, gapsEnd * 2 + 8);
      }
      gaps[gapsEnd++] = next;
      gaps[gapsEnd++] = offset;
    }
    next = offset + 1;
  }
}
