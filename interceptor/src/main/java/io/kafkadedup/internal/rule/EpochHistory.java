package io.kafkadedup.internal.rule;

import static io.kafkadedup.internal.Varints.getVarint;
import static io.kafkadedup.internal.Varints.putVarint;
import static java.util.Objects.requireNonNullElse;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A partition's latest read epochs, and how far each is done. An epoch's commit counts only for the
 * records that this epoch delivered. A later epoch's commit proves nothing about them, as they may
 * have left the log before it came by.
 */
final class EpochHistory {
  /** Older epochs move to the {@link EpochArchive}, so that a checkpoint stays small. */
  static final int MAX_EPOCHS = 4;

  /** The oldest first. */
  private final List<EpochProgress> epochs = new ArrayList<>();

  @Nullable EpochProgress find(long epoch) {
    for (int i = epochs.size() - 1; i >= 0; i--) {
      if (epochs.get(i).epoch == epoch) {
        return epochs.get(i);
      }
    }
    return null;
  }

  @Nullable EpochProgress firstAfter(long epoch) {
    return epochs.stream().filter(each -> each.epoch > epoch).findFirst().orElse(null);
  }

  /** Adds an epoch, or replaces what is known of it. */
  void put(EpochProgress progress) {
    int at = 0;
    while (at < epochs.size() && epochs.get(at).epoch < progress.epoch) {
      at++;
    }
    if (at < epochs.size() && epochs.get(at).epoch == progress.epoch) {
      epochs.set(at, progress);
    } else {
      epochs.add(at, progress);
    }
  }

  /** Whether a commit cannot be the work of any epoch after the given one. */
  boolean isOwnCommit(long epoch, long commitOffset) {
    for (EpochProgress later : epochs) {
      if (later.epoch > epoch && later.mayExplain(commitOffset)) {
        return false;
      }
    }
    return true;
  }

  /** The epochs beyond {@link #MAX_EPOCHS}. */
  List<EpochProgress> overflow() {
    return epochs.subList(0, Math.max(0, epochs.size() - MAX_EPOCHS));
  }

  void removeOverflow() {
    overflow().clear();
  }

  /**
   * Adds what an older version knows, such as an old owner's last commit.
   *
   * @param olderLatestEpoch the latest epoch that its writer knew of
   */
  void merge(EpochHistory older, long olderLatestEpoch) {
    // What lies before a full history has been archived, perhaps with more than is known here.
    long oldestEpoch = epochs.size() < MAX_EPOCHS ? 0 : epochs.get(0).epoch;
    for (EpochProgress theirs : older.epochs) {
      if (theirs.epoch >= oldestEpoch) {
        EpochProgress ours =
            requireNonNullElse(
                find(theirs.epoch), new EpochProgress(theirs.epoch, theirs.firstOffset));
        ours = ours.withAssumed(theirs.assumedOffset);
        // Its writer did not know of our later epochs, and may have taken their progress for its
        // own. Then ignore its commit, or a record that nobody handled would count as done.
        boolean counts =
            isOwnCommit(olderLatestEpoch, Math.max(theirs.commitOffset, theirs.doneOffset));
        put(counts ? ours.withDone(theirs.commitOffset, theirs.doneOffset) : ours);
      }
    }
    epochs.subList(0, Math.max(0, epochs.size() - 2 * MAX_EPOCHS)).clear();
  }

  void write(ByteBuffer out) {
    putVarint(out, epochs.size());
    for (int i = 0; i < epochs.size(); i++) {
      epochs.get(i).write(out);
    }
  }

  void read(ByteBuffer in) {
    for (long count = getVarint(in); count > 0; count--) {
      put(EpochProgress.read(in));
    }
  }
}
