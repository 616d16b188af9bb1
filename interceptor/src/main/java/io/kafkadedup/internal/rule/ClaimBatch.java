package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** A poll as the rule sees it, offsets and fingerprints, and then as the rule judged it. */
public final class ClaimBatch {
  final ClaimList claims = new ClaimList();
  final List<PartitionClaims> runs = new ArrayList<>();
  private PartitionClaims run = new PartitionClaims("", 0, false, false, 0, 0, offset -> 0);
  private boolean checked;
  private RecordOutcome[] outcomes = new RecordOutcome[0];
  private @Nullable RecordLocation[] firsts = new RecordLocation[0];

  public void clear() {
    checked = false;
    claims.clear();
    runs.clear();
  }

  /**
   * Begins a partition's records, which follow in order.
   *
   * @param ordered false if offsets only tell records apart, and neither rise nor get committed
   * @param hidesDuplicates whether the application commits without ever seeing a duplicate
   * @param keys hashes the key of a record, given its offset; 0 stands for no key
   */
  public void startPartition(
      String topic,
      int partition,
      boolean ordered,
      boolean hidesDuplicates,
      long firstOffset,
      LongUnaryOperator keys) {
    run =
        new PartitionClaims(
            topic, partition, ordered, hidesDuplicates, firstOffset, claims.size(), keys);
    runs.add(run);
  }

  /** Adds a record that claims nothing, and is delivered. */
  public void pass(long offset, boolean isTombstone) {
    run.addUnclaimed(offset, isTombstone);
  }

  /** Adds a record with its fingerprint. Claims are numbered from 0. */
  public void claim(long offset, long timestamp, long high, int low, ExpiryPolicy lifetime) {
    run.add(offset);
    run.endClaim = claims.add(high, low, offset, lifetime.timeOf(timestamp), lifetime) + 1;
  }

  public RecordOutcome outcome(int claim) {
    if (!checked) {
      return RecordOutcome.UNCHECKED;
    }
    // Most claims are simply granted, and nothing is written down for those.
    return claims.stored(claim) ? RecordOutcome.UNIQUE : outcomes[claim];
  }

  /** The first copy of a duplicate. */
  public RecordLocation first(int claim) {
    return requireNonNull(firsts[claim]);
  }

  long key(PartitionClaims of, int claim) {
    return of.keys.applyAsLong(claims.offset(claim));
  }

  /** Whether the store has answered. If so, each claim that it did not grant must be decided. */
  void setChecked(boolean answered) {
    checked = answered;
    if (outcomes.length < claims.size()) {
      firsts = new RecordLocation[claims.size()];
      outcomes = new RecordOutcome[claims.size()];
    }
  }

  void decide(int claim, RecordOutcome outcome) {
    outcomes[claim] = outcome;
  }

  void drop(int claim, RecordLocation first) {
    outcomes[claim] = RecordOutcome.DUPLICATE;
    firsts[claim] = first;
  }
}
