package io.kafkadedup.agent.commands.scan;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Counts numbers in bounded memory, by rounding each up to three significant digits. */
final class RoundedHistogram {
  private final NavigableMap<Long, Long> weights = new TreeMap<>();
  private long total;
  private long largest;

  void add(long number, long weight) {
    long step = 1;
    while (number / step >= 1000) {
      step *= 10;
    }
    weights.merge((number + step - 1) / step * step, weight, Long::sum);
    total += weight;
    largest = Math.max(largest, number);
  }

  long total() {
    return total;
  }

  /** Exact if the bound has at most three significant digits. */
  long weightUpTo(long bound) {
    return weights.headMap(bound, true).values().stream().mapToLong(Long::longValue).sum();
  }

  /** A number that this share does not exceed, at most 1% above the least such. */
  long percentile(int percent) {
    long covered = 0;
    for (Map.Entry<Long, Long> entry : weights.entrySet()) {
      covered += entry.getValue();
      if (covered * 100 >= total * percent) {
        return Math.min(entry.getKey(), largest);
      }
    }
    return largest;
  }
}
