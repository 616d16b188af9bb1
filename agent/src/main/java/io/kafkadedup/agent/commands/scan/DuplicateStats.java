package io.kafkadedup.agent.commands.scan;

import io.kafkadedup.agent.commands.support.TimeFormat;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Counts a topic's duplicates for {@code scan}, and how far each is from its first copy, in bounded
 * memory.
 *
 * <p>When there are too many ids, half of them are discarded, chosen by a bit of the fingerprint.
 * So an id is followed with all of its copies or not at all, however far apart they are, and the
 * counts are scaled up. Discarding the oldest ids instead would hide the very copies that decide
 * the ttl.
 */
final class DuplicateStats {

  /** A {@link ScannedRecord} and its map entry, without compressed pointers. */
  private static final int BYTES_PER_ID = 128;

  /** With fewer copies of other content than this, a key is given the benefit of the doubt. */
  private static final int FEW = 10;

  /** The milliseconds from the first copy to each later one. */
  final RoundedHistogram gaps = new RoundedHistogram();

  /** The distinct ids from the first copy, itself included, to each later one. */
  final RoundedHistogram distances = new RoundedHistogram();

  private final Map<ScannedRecord, ScannedRecord> firsts = new HashMap<>();
  private final Map<String, Long> windows = new HashMap<>();
  private final long maxIds;
  private long oneIn = 1;
  private long recordCount;
  private long ids;
  private long idsVariance;
  private long inOtherPartition;
  private long withOtherContent;
  private List<String> differingPair = List.of();

  DuplicateStats(long maxIds) {
    this.maxIds = maxIds;
  }

  /** Sets a topic's {@code window}. Beyond it, a record is no copy but the new first. */
  void window(String topic, @Nullable Duration window) {
    if (window != null) {
      windows.put(topic, window.toMillis());
    }
  }

  static long idsThatFitHeap() {
    return Runtime.getRuntime().maxMemory() / 3 / BYTES_PER_ID;
  }

  void add(ScannedRecord record) {
    recordCount++;
    if (!isSampled(record)) {
      return;
    }
    ScannedRecord first = firsts.putIfAbsent(record, record);
    if (first == null || isOutsideWindow(record, first)) {
      // put() alone would keep the old key, and with it the old record.
      if (first != null) {
        firsts.remove(first);
        firsts.put(record, record);
      }
      record.idsBefore = ids;
      ids += oneIn;
      idsVariance += oneIn * (oneIn - 1);
      while (firsts.size() > maxIds) {
        oneIn *= 2;
        firsts.keySet().removeIf(kept -> !isSampled(kept));
      }
      return;
    }
    gaps.add(Math.min(gap(record, first), TimeFormat.MAX_TTL_MS), oneIn);
    distances.add(ids - first.idsBefore, oneIn);
    inOtherPartition += record.partition.equals(first.partition) ? 0 : oneIn;
    if (record.content != first.content) {
      withOtherContent += oneIn;
      if (differingPair.isEmpty()) {
        differingPair = List.of(first.position(), record.position());
      }
    }
  }

  private boolean isOutsideWindow(ScannedRecord record, ScannedRecord first) {
    return gap(record, first) > windows.getOrDefault(record.partition.topic(), Long.MAX_VALUE);
  }

  /** Producers set timestamps, so a later copy may carry the earlier one, or none. */
  private static long gap(ScannedRecord one, ScannedRecord other) {
    return one.timestamp < 0 || other.timestamp < 0 ? 0 : Math.abs(one.timestamp - other.timestamp);
  }

  private boolean isSampled(ScannedRecord record) {
    return (record.high & (oneIn - 1)) == 0;
  }

  /** One in how many ids is followed. Above 1, every figure here is an estimate. */
  long oneIn() {
    return oneIn;
  }

  long unique() {
    return recordCount - duplicates();
  }

  long duplicates() {
    // A sample misses or magnifies an id that has a large share of all records. The number of
    // distinct ids does not suffer from that, so it sets the bounds.
    long slack = Math.round(4 * Math.sqrt((double) idsVariance));
    long most = Math.min(recordCount - ids + slack, recordCount - firsts.size());
    return Math.max(0, Math.min(Math.max(gaps.total(), recordCount - ids - slack), most));
  }

  long inOtherPartition() {
    return scaled(inOtherPartition);
  }

  long withOtherContent() {
    return scaled(withOtherContent);
  }

  /** Where two records are that have one id and different content. Empty if there are none. */
  List<String> differingPair() {
    return differingPair;
  }

  /**
   * Whether most records would be dropped for one with other content. A replay does not come to
   * that, even if it stamps every record anew.
   */
  boolean keyLooksWrong() {
    return withOtherContent() >= FEW && withOtherContent() * 2 > recordCount;
  }

  long withGapUpTo(long millis) {
    return scaled(gaps.weightUpTo(millis));
  }

  private long scaled(long weight) {
    return weight == 0 ? 0 : Math.round((double) weight / gaps.total() * duplicates());
  }
}
