package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.cache.compact.RestoredIds;
import io.kafkadedup.internal.rule.CheckpointMerger;
import java.util.ArrayList;
import java.util.List;

/** Splits a record into parts, for a topic whose {@code max.message.bytes} is too small for it. */
final class JournalRecordSplitter {
  /** The most that an id takes, with the start of a section. */
  private static final int MAX_ID_BYTES = 64;

  private final List<JournalRecordBuilder> parts = new ArrayList<>();
  private final int maxBytes;

  private JournalRecordSplitter(int maxBytes) {
    this.maxBytes = maxBytes;
    parts.add(new JournalRecordBuilder());
  }

  /**
   * Returns parts whose sections take at most so many bytes. A checkpoint that is larger has a part
   * to itself. A chunk of trailing duplicates that is larger is left out, which only lets its
   * copies pass once their ids have expired.
   */
  static List<JournalRecordBuilder> split(JournalRecord record, int maxBytes) {
    JournalRecordSplitter splitter = new JournalRecordSplitter(maxBytes);
    record.ids.forEach(splitter::addIds);
    record.checkpoints.forEach(splitter::addCheckpoint);
    splitter.parts.forEach(JournalRecordBuilder::trim);
    return splitter.parts;
  }

  private void addIds(RestoredIds ids) {
    for (int i = 0; i < ids.size(); i++) {
      partWithRoomFor(MAX_ID_BYTES)
          .addId(
              ids.highs[i],
              ids.lows[i],
              ids.partitionEpoch,
              ids.offsets[i],
              ids.timestamps[i],
              ids.expiryMs);
    }
  }

  private void addCheckpoint(String name, JournaledCheckpoint checkpoint) {
    JournalRecordBuilder alone = new JournalRecordBuilder();
    alone.addCheckpoint(name, checkpoint);
    if (alone.size() <= maxBytes || !CheckpointMerger.isChunk(name)) {
      partWithRoomFor(alone.size()).addCheckpoint(name, checkpoint);
    }
  }

  private JournalRecordBuilder partWithRoomFor(int bytes) {
    int used = parts.get(parts.size() - 1).size();
    if (used > 0 && used + bytes > maxBytes) {
      parts.add(new JournalRecordBuilder());
    }
    return parts.get(parts.size() - 1);
  }
}
