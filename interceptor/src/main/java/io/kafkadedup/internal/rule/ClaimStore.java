package io.kafkadedup.internal.rule;

import java.util.List;

/** One consumer's handle on the first copies and marks of a namespace. */
public interface ClaimStore {

  /** Who sees what a consumer has stored. */
  enum Consistency {
    LOCAL,
    SHARED,
    /** The whole group, but a little later, and not the last writes before a crash. */
    EVENTUAL
  }

  Consistency consistency();

  /**
   * Swaps the marks, and answers the claims in order and each atomically. A claim is granted if its
   * id has no first copy, or has one that the claim replaces; otherwise it is refused.
   *
   * <p>A failure is an exception, after which any part may have taken effect. The call is safe to
   * repeat.
   */
  void exchange(ClaimList claims, List<CheckpointUpdate> updates, long startNanos);
}
