package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.Hashing;
import io.kafkadedup.internal.Fingerprint;
import java.util.HashMap;
import java.util.Map;

/**
 * Tells whether a first copy is done, also if its epoch has left the checkpoint.
 *
 * <p>Each seek back begins an epoch, so a consumer that retries can have thousands within one ttl.
 * An old epoch's done offset is therefore stored like an id, as an entry that expires after the ids
 * of that epoch. However many errors there are, what was committed stays done. If the entry is
 * missing, its first copies are not done, and their copies pass.
 */
final class EpochArchive {
  private final ClaimRequest entries;

  /** By an epoch's partition and number, the index of its look-up in the current poll. */
  private final Map<PartitionReadEpoch, Integer> lookups = new HashMap<>();

  EpochArchive(ClaimRequest entries) {
    this.entries = entries;
  }

  void clear() {
    lookups.clear();
  }

  /** Queues the entries of the epochs that no longer fit in the checkpoint. */
  void queueWrites(
      String name,
      PartitionReadEpoch partition,
      PartitionCheckpoint checkpoint,
      ExpiryPolicy expiryPolicy) {
    for (EpochProgress progress : checkpoint.epochsToArchive()) {
      long doneOffset = progress.doneOffset(checkpoint.seesCommits());
      if (doneOffset > progress.firstOffset) {
        entries.add(
            entryId(name, checkpoint, progress.epoch),
            new RecordLocation(
                partition.withEpoch(progress.epoch), doneOffset, RecordLocation.NO_TIMESTAMP),
            ClaimRequest.PUT_IF_NEWER,
            expiryPolicy);
      }
    }
  }

  void queueLookup(String name, PartitionCheckpoint checkpoint, RecordLocation first) {
    if (checkpoint.mayHaveArchived(first.epoch())) {
      lookups.computeIfAbsent(
          first.partitionEpoch(),
          epoch ->
              entries.add(
                  entryId(name, checkpoint, first.epoch()),
                  first,
                  ClaimRequest.GET,
                  ExpiryPolicy.FOR_READS));
    }
  }

  boolean isDone(PartitionCheckpoint checkpoint, RecordLocation first) {
    Integer lookup = lookups.isEmpty() ? null : lookups.get(first.partitionEpoch());
    RecordLocation entry = lookup == null ? null : entries.firstCopy(lookup);
    return entry == null ? checkpoint.isDone(first) : first.offset() < entry.offset();
  }

  /**
   * A stored format: see docs/stored-format.md. It covers whether the group shows its commits, so
   * the offsets that were only assumed are no longer found once it does. Nor are the entries of a
   * checkpoint that the store has lost.
   */
  private static Fingerprint entryId(String name, PartitionCheckpoint checkpoint, long epoch) {
    return ClaimRequest.truncate(
        Hashing.xxh3_128()
            .hashStream()
            .putByte((byte) (checkpoint.seesCommits() ? 'C' : 'A'))
            .putLong(checkpoint.originEpoch())
            .putLong(epoch)
            .putChars(name)
            .get());
  }
}
