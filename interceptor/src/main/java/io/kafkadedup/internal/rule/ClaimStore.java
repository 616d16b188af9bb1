package io.kafkadedup.internal.rule;

import java.util.List;

/** Where a namespace's first copies and checkpoints are stored. Every cache implements this. */
public interface ClaimStore {

  /** Which consumers see a write, and when. */
  enum Consistency {
    /** Only the consumers in this JVM: {@code in_memory} and {@code compact}. */
    LOCAL,
    /** The whole group, at once: Redis, or a custom cache. */
    SHARED,
    /** The whole group, a little later, and without the last writes before a crash: the journal. */
    EVENTUAL
  }

  Consistency consistency();

  /**
   * Applies the checkpoint updates, and then the claims in order, each atomically. A claim is
   * stored if its id is absent, or if it {@linkplain ClaimRequest#replaces replaces} the first copy
   * that is there. Otherwise it is {@linkplain ClaimRequest#refuse refused}.
   *
   * <p>A failure is an exception, after which any part may have taken effect. The call is safe to
   * repeat.
   *
   * @param startNanos the {@link System#nanoTime} from which the store's time-out counts. The calls
   *     of one poll or commit pass the same value, and so share the time-out. A retry starts a new
   *     one.
   */
  void exchange(ClaimRequest claims, List<CheckpointUpdate> updates, long startNanos);
}
