package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** A poll as the rule sees it, offsets and fingerprints, and then as the rule judged it. */
public final class ClaimBatch {
  final ClaimList claims = new ClaimList();
  final List<PartitionClaims> partitions = new ArrayList<>();
  private PartitionClaims current = new PartitionClaims("", 0, false, false, 0, 0, offset -> 0);
  private boolean checked;
  private RecordOutcome[] outcomes = new RecordOutcome[0];
  private @Nullable RecordLocation[] firstCopies = new RecordLocation[0];

  public void clear() {
    checked = false;
    claims.clear();
    partitions.clear();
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
    current =
        new PartitionClaims(
            topic, partition, ordered, hidesDuplicates, firstOffset, claims.size(), keys);
    partitions.add(current);
  }

  /** Adds a record that claims nothing, and is delivered. */
  public void addUnclaimed(long offset, boolean isTombstone) {
    current.addUnclaimed(offset, isTombstone);
  }

  /** Adds a record with its fingerprint. Claims are numbered from 0. */
  public void addClaim(long offset, long timestamp, long high, int low, ExpiryPolicy expiryPolicy) {
    current.add(offset);
    current.endClaim =
        claims.add(high, low, offset, expiryPolicy.timestampToStore(timestamp), expiryPolicy) + 1;
  }

  public RecordOutcome outcome(int claim) {
    if (!checked) {
      return RecordOutcome.UNCHECKED;
    }
    // Most claims are simply granted, and nothing is written down for those.
    return claims.wasStored(claim) ? RecordOutcome.UNIQUE : outcomes[claim];
  }

  /** The first copy of a duplicate. */
  public RecordLocation firstCopy(int claim) {
    return requireNonNull(firstCopies[claim]);
  }

  long recordKeyHash(PartitionClaims partitionClaims, int claim) {
    return partitionClaims.keyHashes.applyAsLong(claims.offset(claim));
  }

  /** Whether the store has answered. If so, each claim that it did not grant must be decided. */
  void setChecked(boolean answered) {
    checked = answered;
    if (outcomes.length < claims.size()) {
      firstCopies = new RecordLocation[claims.size()];
      outcomes = new RecordOutcome[claims.size()];
    }
  }

  void setOutcome(int claim, RecordOutcome outcome) {
    outcomes[claim] = outcome;
  }

  void markDuplicate(int claim, RecordLocation first) {
    outcomes[claim] = RecordOutcome.DUPLICATE;
    firstCopies[claim] = first;
  }
}
