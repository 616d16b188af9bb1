package io.kafkadedup;

import java.util.Random;

/**
 * What stays the same through one {@link Simulation}. Where a choice is ruled out, the comment
 * names the loss in docs/guarantees.md that it would lead to.
 *
 * @param keyCount 0 if records have no key, and their copies go to any partition
 * @param idlesPastGaps whether a consumer's position can pass removed records before any batch
 * @param queued whether the application polls ahead, and works off a queue
 * @param lateCallbacks whether a commit is reported some steps after the broker took it
 * @param varied whether the processes differ in ttl and in their clocks
 * @param sharedClientIds whether some consumers lose their MBean to a later one
 * @param evictsCheckpoints whether a faulty cache can lose its checkpoints and keep its ids
 */
record SimulationSetup(
    String redelivery,
    CacheKind cache,
    CommitStyle commits,
    int partitions,
    int keyCount,
    boolean tombstones,
    boolean transactional,
    boolean removesRecords,
    boolean idlesPastGaps,
    boolean truncates,
    boolean window,
    boolean queued,
    boolean lateCallbacks,
    boolean cooperative,
    boolean varied,
    boolean sharedClientIds,
    boolean evictsCheckpoints) {

  static final long WINDOW_MS = 10_000;

  enum CacheKind {
    IN_MEMORY,
    COMPACT,
    /** A cache that all processes share, as they would Redis. */
    SHARED,
    FAULTY_SHARED,
    JOURNAL,
    FAULTY_JOURNAL;

    boolean isJournal() {
      return this == JOURNAL || this == FAULTY_JOURNAL;
    }

    /** Whether every process knows at once what any other has stored. */
    boolean isExact() {
      return this == SHARED || this == JOURNAL;
    }

    boolean isLocal() {
      return this == IN_MEMORY || this == COMPACT;
    }
  }

  enum CommitStyle {
    POSITION,
    AFTER_LAST_RECORD,
    /** In transactions, which an interceptor does not see. */
    UNSEEN
  }

  static SimulationSetup of(Random random, String redelivery, CacheKind cache) {
    CommitStyle commits = CommitStyle.values()[random.nextInt(5) / 2];
    boolean keyed = random.nextBoolean() || cache.isJournal();
    boolean window = random.nextInt(6) == 0;
    // "No commit has ever been seen". Without keys only compaction removes records, and leaves a
    // copy; under a window it might not: "the first copy is in another partition".
    boolean removes = random.nextInt(3) > 0 && commits != CommitStyle.UNSEEN && (keyed || !window);
    boolean varied = random.nextInt(3) == 0;
    // "A truncated log has the same id at an offset that was committed for another".
    boolean mayTruncate =
        redelivery.equals("deliver")
            || !(cache == CacheKind.FAULTY_JOURNAL || (cache == CacheKind.FAULTY_SHARED && varied));
    return new SimulationSetup(
        redelivery,
        cache,
        commits,
        1 + random.nextInt(4),
        keyed ? 2 + random.nextInt(12) : 0,
        keyed && random.nextInt(3) > 0,
        random.nextInt(3) == 0,
        removes,
        true,
        removes && keyed && random.nextBoolean() && mayTruncate,
        window,
        // "drop_processed, and the application polls ahead".
        random.nextInt(3) == 0 && !redelivery.equals("drop_processed"),
        random.nextInt(3) == 0,
        random.nextBoolean(),
        varied,
        random.nextInt(6) == 0 && !cache.isJournal(),
        true);
  }

  /** Leaves out what an earlier release loses records to on its own. */
  SimulationSetup forRelease(boolean is020) {
    return new SimulationSetup(
        redelivery,
        cache,
        commits,
        partitions,
        keyCount,
        tombstones,
        transactional,
        removesRecords,
        is020 && !redelivery.equals("drop_processed"),
        false,
        false,
        false,
        false,
        cooperative,
        false,
        false,
        false);
  }

  boolean keyed() {
    return keyCount > 0;
  }
}
