package io.kafkadedup.agent.commands.scan;

import io.kafkadedup.internal.FieldHeuristics;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;

/**
 * One field that might serve as {@code unique.key}, with its statistics over a sample of records.
 */
final class UniqueKeyCandidate {
  /** From the most to the least promising. */
  enum FieldKind {
    EVENT_ID("an event's id"),
    ENTITY_ID("an entity's id"),
    TIMESTAMP("a timestamp"),
    OTHER("no id");

    final String words;

    FieldKind(String words) {
      this.words = words;
    }
  }

  /** In a column of ids: the record has none. */
  static final long ABSENT = 0;

  /**
   * Orders candidates for the report. Among event ids, one that has repeats beats one that has
   * none, which the producer may generate anew for each send. Otherwise the one that merges the
   * fewest records is the safest.
   */
  static final Comparator<UniqueKeyCandidate> BEST_FIRST =
      Comparator.<UniqueKeyCandidate, FieldKind>comparing(c -> c.kind)
          .thenComparing(c -> c.heuristics.namesAnEntity())
          .thenComparing(c -> c.present < 0.95 * c.records)
          .thenComparing(c -> c.differing > 0)
          .thenComparing(c -> !c.heuristics.isId())
          .thenComparing(c -> c.repeats() == 0)
          .thenComparing(c -> -c.heuristics.namesAnEvent())
          .thenComparing(c -> -c.distinct)
          .thenComparing(c -> c.heuristics.isNumber())
          .thenComparing(c -> c.key.equals("record:key"))
          .thenComparing(c -> c.key.length())
          .thenComparing(c -> c.key);

  /**
   * With more records than this for each id, those that differ only in times are probably not
   * resends.
   */
  private static final int MAX_RESENDS = 4;

  /** With more records than this for each id, even identical ones are probably not duplicates. */
  private static final int MAX_COPIES = 15;

  private static final int FEW_VALUES = 40;

  final String key;
  final FieldHeuristics heuristics;
  final int records;
  final int present;
  final int distinct;

  /** The repeats whose content is not that of the first record with their id. */
  final int differing;

  /** The other repeats that are not byte for byte the first. */
  final int restamped;

  final FieldKind kind;

  /** {@code ids} and {@code contents} have an entry for each of the sample's records. */
  UniqueKeyCandidate(
      String key, FieldHeuristics heuristics, long[] ids, long[] contents, RecordSample sample) {
    Map<Long, Integer> firsts = new HashMap<>();
    int rows = 0;
    int otherBytes = 0;
    int otherContent = 0;
    for (int row = 0; row < ids.length; row++) {
      if (ids[row] != ABSENT) {
        rows++;
        Integer first = firsts.putIfAbsent(ids[row], row);
        if (first != null && !Arrays.equals(sample.value(first), sample.value(row))) {
          otherBytes++;
          otherContent += contents[row] == ABSENT || contents[row] != contents[first] ? 1 : 0;
        }
      }
    }
    this.key = key;
    this.heuristics = heuristics;
    records = ids.length;
    present = rows;
    distinct = firsts.size();
    boolean mayBeResends = present <= MAX_RESENDS * distinct && !heuristics.namesAnEntity();
    differing = mayBeResends ? otherContent : otherBytes;
    restamped = otherBytes - differing;
    kind = kind();
  }

  /** The records whose id an earlier one has too. */
  int repeats() {
    return present - distinct;
  }

  /**
   * Whether it is named like an event's id, and ranks lower only because some of its repeats
   * differ.
   */
  boolean mayStillBeEventId() {
    return kind == FieldKind.ENTITY_ID && heuristics.namesAnEvent() > 0 && distinct * 2 >= present;
  }

  private FieldKind kind() {
    if (heuristics.isTime()) {
      return FieldKind.TIMESTAMP;
    } else if (heuristics.isDetail() || heuristics.changesInAResend() || distinct == 1) {
      return FieldKind.OTHER;
    }
    // Real topics have the odd copy that was changed on its way.
    boolean sameContent = differing * 20 <= repeats() && differing * 200 <= present;
    boolean fewValues =
        distinct <= FEW_VALUES && present > MAX_RESENDS * distinct && !heuristics.isId();
    if (sameContent && !fewValues && present <= MAX_COPIES * distinct) {
      return present * 2 >= records ? FieldKind.EVENT_ID : FieldKind.OTHER;
    }
    return fewValues && !heuristics.namesAnEntity() ? FieldKind.OTHER : FieldKind.ENTITY_ID;
  }
}
