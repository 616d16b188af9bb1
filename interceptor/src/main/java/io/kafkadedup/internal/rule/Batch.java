package io.kafkadedup.internal.rule;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A poll as the rule sees it, offsets and fingerprints, and then as the rule judged it. */
public final class Batch {
  final Claims claims = new Claims();
  final List<Run> runs = new ArrayList<>();
  private Run run = new Run("", 0, false, 0, 0);
  private Outcome[] outcomes = new Outcome[0];

  public void clear() {
    claims.clear();
    runs.clear();
  }

  /**
   * Begins a partition's records, which follow in order.
   *
   * @param ordered false if offsets only tell records apart, and neither rise nor get committed
   */
  public void startPartition(String topic, int partition, boolean ordered, long firstOffset) {
    run = new Run(topic, partition, ordered, firstOffset, claims.size());
    runs.add(run);
  }

  /** Adds a record that claims nothing. */
  public void pass(long offset) {
    run.pass(offset);
  }

  /** Adds a record with its fingerprint. Claims are numbered from 0. */
  public void claim(long offset, long high, int low, Lifetime lifetime) {
    run.pass(offset);
    run.endClaim = claims.add(high, low, offset, lifetime) + 1;
  }

  public Outcome outcome(int claim) {
    return outcomes[claim];
  }

  /** The first copy of a duplicate. */
  public Position first(int claim) {
    return claims.first(claim);
  }

  void markUnchecked() {
    if (outcomes.length < claims.size()) {
      outcomes = new Outcome[claims.size()];
    }
    Arrays.fill(outcomes, 0, claims.size(), Outcome.UNCHECKED);
  }

  void decide(int claim, Outcome outcome) {
    outcomes[claim] = outcome;
  }
}
