package io.kafkadedup;

import io.kafkadedup.SimulatedPartition.LogEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Follows which ids one cache is sure to hold in a {@link Simulation}, and so finds the copies that
 * passed for none of the reasons that docs/guarantees.md gives. It shares no code with the rule.
 */
final class CopyModel {
  /** An id's latest delivery, and the times between which the cache may forget the id. */
  private static final class FirstCopy {
    LogEntry entry;
    long surelyHeldUntilMs;
    long surelyGoneAtMs;
    boolean mayPass;
    boolean passedAsKnownCopy;
    boolean hasKeyBeenReset;
  }

  private final Map<Integer, FirstCopy> firstCopies = new HashMap<>();

  /** The tombstones and the copies that passed, each of which resets its key. */
  private final List<LogEntry> resets = new ArrayList<>();

  private final List<String> repeats = new ArrayList<>();
  private final Set<LogEntry> dropped = new HashSet<>();
  private int copiesPassed;
  private int copiesDropped;

  /** One copy of each first copy that matches may pass. */
  void allow(Predicate<LogEntry> isAffected) {
    firstCopies.values().forEach(first -> first.mayPass |= isAffected.test(first.entry));
  }

  void wipe() {
    firstCopies.values().forEach(first -> first.surelyHeldUntilMs = 0);
  }

  void dropped(LogEntry entry) {
    dropped.add(entry);
    copiesDropped++;
  }

  /**
   * Returns whether the cache surely knew the record for a copy.
   *
   * @param stored whether the cache surely stored it
   * @param replayed whether the group had committed its offset before
   */
  boolean delivered(LogEntry entry, long now, long ttlMs, boolean stored, boolean replayed) {
    if (entry.isTombstone()) {
      reset(entry);
      return false;
    }
    FirstCopy first = firstCopies.computeIfAbsent(entry.id(), id -> new FirstCopy());
    boolean mayBeHeld = now < first.surelyGoneAtMs;
    boolean isRedelivery =
        mayBeHeld
            && first.entry.partition() == entry.partition()
            && first.entry.offset() == entry.offset();
    boolean isKnownCopy = now < first.surelyHeldUntilMs && !isRedelivery && stored;
    if (isKnownCopy && !hasReasonToPass(first.entry, entry)) {
      copiesPassed++;
      if (!first.mayPass && !first.hasKeyBeenReset && !replayed) {
        repeats.add(entry + " after " + first.entry);
      }
    }
    // A redelivery may be that of a copy which passed, if its key has been reset since.
    if (mayBeHeld && (!isRedelivery || first.hasKeyBeenReset)) {
      reset(entry);
    }
    first.passedAsKnownCopy =
        isKnownCopy
            || (first.passedAsKnownCopy && isRedelivery && stored && now < first.surelyHeldUntilMs);
    // A redelivery may keep the id's first expiry. So may a record whose earlier claim is unknown.
    long keptUntilMs =
        isRedelivery || (mayBeHeld && first.surelyHeldUntilMs == 0)
            ? first.surelyHeldUntilMs
            : Long.MAX_VALUE;
    // A trailing duplicate that passes after its id has expired is stored only after its poll, so a
    // new copy in that poll passes too.
    first.mayPass = dropped.contains(entry) && now >= first.surelyHeldUntilMs;
    first.surelyHeldUntilMs = stored ? Math.min(keptUntilMs, now + ttlMs) : 0;
    first.surelyGoneAtMs = Math.max(first.surelyGoneAtMs, now + ttlMs + 1000);
    first.entry = entry;
    first.hasKeyBeenReset = false;
    return first.passedAsKnownCopy;
  }

  private void reset(LogEntry by) {
    if (by.key() != null) {
      resets.add(by);
      for (FirstCopy first : firstCopies.values()) {
        first.hasKeyBeenReset |= first.entry != null && by.key().equals(first.entry.key());
      }
    }
  }

  /** A reset counts even if a truncation has since removed it. */
  private boolean hasReasonToPass(LogEntry first, LogEntry copy) {
    return (first.partition() == copy.partition() && first.offset() > copy.offset())
        || resets.stream()
            .filter(reset -> reset.key().equals(copy.key()))
            .anyMatch(reset -> first.offset() < reset.offset() && reset.offset() < copy.offset());
  }

  List<String> repeats() {
    return repeats;
  }

  /** Copies that were delivered for any reason but their key's reset or a rewind past them. */
  int copiesPassed() {
    return copiesPassed;
  }

  int copiesDropped() {
    return copiesDropped;
  }
}
