package io.kafkadedup.internal.rule;

import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Former first copies. Under a window an id moves on while its first copy may still be unhandled.
 * Each leaves a note under its id and position, lest its redelivery be taken for a copy of another.
 */
final class SupersededFirstCopies {
  private final Map<Integer, Integer> questionByClaim = new HashMap<>();
  private final ClaimList notes;
  private final PendingReplacements takeOvers;

  SupersededFirstCopies(ClaimList notes, PendingReplacements takeOvers) {
    this.notes = notes;
    this.takeOvers = takeOvers;
  }

  void clear() {
    questionByClaim.clear();
  }

  /** Asks about each refused record that may have been read before. */
  void ask(ClaimList claims, PartitionClaims run) {
    for (int i = run.firstClaim; i < run.endClaim && claims.lifetime(i).hasWindow(); i++) {
      RecordLocation holder = claims.holder(i);
      if (holder != null
          && mayBeFormer(claims, run, i)
          && !holder.isAt(claims.origin(i), claims.offset(i))) {
        RecordLocation own = claims.position(i);
        questionByClaim.put(
            i, notes.add(noteId(claims, i, own), own, ClaimList.LOOK, claims.lifetime(i)));
      }
    }
  }

  /** The record's own earlier claim, if that has been displaced. */
  @Nullable RecordLocation of(ClaimList claims, PartitionClaims run, int claim) {
    if (!mayBeFormer(claims, run, claim)) {
      return null;
    }
    Integer question = questionByClaim.get(claim);
    return takeOvers.current(
        noteId(claims, claim, claims.position(claim)),
        question == null ? null : notes.holder(question));
  }

  /** Notes that a claim displaces this first copy. */
  void add(ClaimList claims, int claim, RecordLocation old) {
    if (old.time() != RecordLocation.NO_TIME
        && !old.isAt(claims.origin(claim), claims.offset(claim))) {
      takeOvers.add(noteId(claims, claim, old), null, old, ClaimList.RAISE, claims.lifetime(claim));
    }
  }

  private static boolean mayBeFormer(ClaimList claims, PartitionClaims run, int claim) {
    return claims.time(claim) != RecordLocation.NO_TIME
        && claims.offset(claim) < run.reading().readTo;
  }

  /** A stored format: see docs/stored-format.md. */
  private static HashValue128 noteId(ClaimList claims, int claim, RecordLocation at) {
    return Hashing.xxh3_128()
        .hashStream()
        .putLong(claims.high(claim))
        .putInt(claims.low(claim))
        .putInt(at.origin().cluster())
        .putInt(at.origin().partition())
        .putLong(at.offset())
        .putChars(at.origin().topic())
        .get();
  }
}
