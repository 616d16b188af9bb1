package io.kafkadedup.internal.rule;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The claims of a batch that go to the store a second time, to replace a first copy. */
final class TakeOvers {
  final Claims claims = new Claims();
  private final List<Integer> numbersInBatch = new ArrayList<>();
  private final List<Reading> readings = new ArrayList<>();
  private final Set<Map.Entry<Long, Integer>> ids = new HashSet<>();

  void add(Claims batch, int claim, Reading reading, Position old) {
    claims.addTakeOver(batch, claim, old);
    numbersInBatch.add(claim);
    readings.add(reading);
    ids.add(Map.entry(batch.high(claim), batch.low(claim)));
  }

  /** Whether an earlier record takes over this claim's id, which outdates the claim's answer. */
  boolean concern(Claims batch, int claim) {
    return !ids.isEmpty() && ids.contains(Map.entry(batch.high(claim), batch.low(claim)));
  }

  int numberInBatch(int takeOver) {
    return numbersInBatch.get(takeOver);
  }

  Reading reading(int takeOver) {
    return readings.get(takeOver);
  }

  void clear() {
    claims.clear();
    numbersInBatch.clear();
    readings.clear();
    ids.clear();
  }
}
