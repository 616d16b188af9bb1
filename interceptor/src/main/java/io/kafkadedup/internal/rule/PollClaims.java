package io.kafkadedup.internal.rule;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One poll as the rule sees it: for each partition, the offsets and fingerprints of its records.
 * Once {@link ConsumerDeduplicator} or {@link SourceDeduplicator} has run, it also holds each
 * claim's outcome. It is reused for every poll.
 */
public final class PollClaims {
  final ClaimRequest claims = new ClaimRequest();
  final List<PartitionClaims> partitions = new ArrayList<>();
  private PartitionClaims current = new PartitionClaims("", 0, false, 0, 0, offset -> 0);
  private boolean checked;
  private RecordOutcome[] outcomes = new RecordOutcome[0];
  private @Nullable RecordLocation[] firstCopies = new RecordLocation[0];

  public void clear() {
    checked = false;
    claims.clear();
    partitions.clear();
  }

  /**
   * Begins a partition's records, which must follow in offset order.
   *
   * @param hidesDuplicates whether the application never sees a duplicate, and so never commits
   *     past one at the end of a partition
   * @param keys gives the hash of the record key at an offset, or 0 if that record has no key
   */
  public void startPartition(
      String topic,
      int partition,
      boolean hidesDuplicates,
      long firstOffset,
      LongUnaryOperator keys) {
    current =
        new PartitionClaims(topic, partition, hidesDuplicates, firstOffset, claims.size(), keys);
    partitions.add(current);
  }

  /** Adds a record that is delivered without a check: it has no id, or it is bypassed. */
  public void addUnclaimed(long offset, boolean isTombstone) {
    current.addUnclaimed(offset, isTombstone);
  }

  /** Adds a record with its fingerprint. Claims are numbered from 0. */
  public void addClaim(long offset, long timestamp, long high, int low, ExpiryPolicy expiryPolicy) {
    claims.add(high, low, offset, expiryPolicy.timestampToStore(timestamp), expiryPolicy);
    current.addClaim(offset);
  }

  /** Without claims no record waits for the store, so a failed call is not retried. */
  boolean hasClaims() {
    return claims.size() > 0;
  }

  public RecordOutcome outcome(int claim) {
    if (!checked) {
      return RecordOutcome.UNCHECKED;
    }
    // Most claims are simply stored, and to save time no outcome is written for those.
    return claims.wasStored(claim) ? RecordOutcome.UNIQUE : outcomes[claim];
  }

  /** The first copy of a duplicate. */
  public RecordLocation firstCopy(int claim) {
    return requireNonNull(firstCopies[claim]);
  }

  /**
   * Sets whether the store answered. If it did not, every record is delivered unchecked. If it did,
   * each claim that was not stored must be given an outcome.
   */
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
