package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.rule.CheckpointMerger;
import io.kafkadedup.internal.rule.ClaimList;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import io.kafkadedup.internal.rule.PartitionEpoch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has been stored in memory and not yet in the topic. The polls of a partition gather in one
 * draft until the writer comes for it, and only the last value of each mark goes with them. Guarded
 * by the {@link JournalState}.
 */
final class JournalAccumulator {
  /** Over a million ids. Beyond it, the oldest entries are given up. */
  static final int MOST_BYTES = 16 << 20;

  private static final int MOST_DRAFT_BYTES = 1 << 20;

  /** An entry that is ready. */
  static final class ReadyRecord {
    final JournaledPartition source;
    final byte[] value;

    ReadyRecord(JournaledPartition source, byte[] value) {
      this.source = source;
      this.value = value;
    }

    /** With the objects that hold it. */
    int weight() {
      return value.length + 48;
    }
  }

  private final JournalState memory;
  private final JournalMonitor health;
  private final List<JournaledPartition> drafted = new ArrayList<>();
  private final Deque<ReadyRecord> queue = new ArrayDeque<>();
  private long draftBytes;
  private long queuedBytes;

  JournalAccumulator(JournalState memory, JournalMonitor health) {
    this.memory = memory;
    this.health = health;
  }

  boolean isEmpty() {
    return drafted.isEmpty() && queue.isEmpty();
  }

  void addMark(JournaledPartition source, String name) {
    (CheckpointMerger.isPage(name) ? source.unwrittenPages : source.ownMarks).add(name);
    draftOf(source);
  }

  /** Adds those of the claims that the table has granted. */
  @SuppressWarnings("ReferenceEquality") // A short cut: the claims of a batch share their objects.
  void addClaims(ClaimList claims, long now) {
    PartitionEpoch origin = null;
    ExpiryPolicy lifetime = null;
    JournaledPartition source = null;
    long fresh = 0;
    for (int i = 0; i < claims.size(); i++) {
      if (!claims.stored(i)) {
        continue;
      }
      if (source == null || claims.origin(i) != origin || claims.lifetime(i) != lifetime) {
        origin = claims.origin(i);
        lifetime = claims.lifetime(i);
        source = memory.source(origin.topic(), origin.partition());
        source.elsewhere = false;
        fresh = CompactTable.rounded(now + lifetime.millisFrom(now));
        source.holdsIdsUntil = Math.max(source.holdsIdsUntil, fresh);
      }
      long high = claims.high(i);
      int low = claims.low(i);
      JournalRecordBuilder draft = draftOf(source);
      int before = draft.size();
      draft.addId(
          high,
          low,
          claims.origin(i),
          claims.offset(i),
          claims.time(i),
          claims.renews(i) ? memory.table.expiryOf(high, low) : fresh);
      draftBytes += draft.size() - before;
    }
    if (draftBytes > MOST_DRAFT_BYTES) {
      sealAll();
    }
  }

  /** Memory may hold entries that will never be written. A number left out tells the readers. */
  void leaveGap() {
    memory.sources().forEach(source -> source.nextStamp = source.nextStamp.next());
  }

  private JournalRecordBuilder draftOf(JournaledPartition source) {
    JournalRecordBuilder draft = source.draft;
    if (draft != null && !draft.isFull()) {
      return draft;
    } else if (draft == null) {
      drafted.add(source);
    } else {
      enqueue(source, draft, true);
    }
    source.draft = new JournalRecordBuilder();
    return source.draft;
  }

  private void sealAll() {
    for (JournaledPartition source : drafted) {
      source.unwrittenPages.forEach(name -> addTo(draftOf(source), name, source.marks.get(name)));
      source.unwrittenPages.clear();
      // In the last part, so that no id ever counts without the mark of its poll.
      JournalRecordBuilder last = draftOf(source);
      source.ownMarks.forEach(name -> addTo(last, name, source.marks.get(name)));
      enqueue(source, last, false);
      source.draft = null;
    }
    drafted.clear();
    draftBytes = 0;
  }

  private static void addTo(
      JournalRecordBuilder draft, String name, @Nullable JournaledCheckpoint mark) {
    if (mark != null) {
      draft.addMark(name, mark);
    }
  }

  private void enqueue(JournaledPartition source, JournalRecordBuilder draft, boolean continued) {
    WriterSequence stamp = source.nextStamp;
    WriterSequence last = source.chain.last();
    source.nextStamp = stamp.next();
    source.chain.add(stamp);
    WriterSequence adopted = last.writer == stamp.writer ? null : last;
    ReadyRecord sealed = new ReadyRecord(source, draft.seal(source.key, stamp, adopted, continued));
    queue.add(sealed);
    queuedBytes += sealed.weight();
    while (queuedBytes > MOST_BYTES) {
      queuedBytes -= queue.remove().weight();
      health.dropped();
    }
  }

  /** Removes the oldest entries, of about so many bytes at most. */
  List<ReadyRecord> take(int bytes) {
    sealAll();
    List<ReadyRecord> taken = new ArrayList<>();
    for (long limit = queuedBytes - bytes; !queue.isEmpty() && queuedBytes > limit; ) {
      queuedBytes -= queue.element().weight();
      taken.add(queue.remove());
    }
    return taken;
  }
}
