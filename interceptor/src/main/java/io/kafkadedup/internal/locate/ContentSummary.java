package io.kafkadedup.internal.locate;

import java.util.Arrays;

/**
 * What is kept of a record's value to compare it with a later one: a hash of the path and a hash of
 * the value of each of at most {@link #MAX_FIELDS} fields. It holds no data. Immutable.
 */
public final class ContentSummary {
  /** Of more fields, those with the lowest path hashes are kept, so that order plays no part. */
  static final int MAX_FIELDS = 96;

  /** In the place of a value's hash: the field may change in a resend, and is not compared. */
  static final int NOT_COMPARED = 0;

  /** Ascending. */
  final int[] pathHashes;

  final int[] valueHashes;
  private final boolean exact;

  ContentSummary(int[] pathHashes, int[] valueHashes, boolean exact) {
    this.pathHashes = pathHashes;
    this.valueHashes = valueHashes;
    this.exact = exact;
  }

  /**
   * False if the value is binary, or too large to be read whole. A difference may then be no more
   * than a send time.
   */
  public boolean isExact() {
    return exact;
  }

  /** Whether the field at this index is known to be missing or different in the other value. */
  boolean differsAt(int index, ContentSummary other) {
    int at = Arrays.binarySearch(other.pathHashes, pathHashes[index]);
    if (valueHashes[index] == NOT_COMPARED) {
      return false;
    } else if (at < 0) {
      boolean beyondLastKept = -at - 1 == MAX_FIELDS;
      return !beyondLastKept;
    }
    return other.valueHashes[at] != NOT_COMPARED && other.valueHashes[at] != valueHashes[index];
  }
}
