package io.kafkadedup.internal.locate.id;

import com.dynatrace.hash4j.hashing.HashValue128;
import java.util.Arrays;

/** Folds the digests of the members of a list, set or map into one, as they are read. */
public final class Group {
  private static final long[] NO_NAMES = {};

  private final Digest digest;
  private final char kind;
  private final byte[] pair = new byte[2 * Digest.BYTES];
  private long high;
  private long low;
  private boolean blank = true;
  private long[] names = NO_NAMES;
  private int nameCount;

  private Group(Digest digest, char kind) {
    this.digest = digest;
    this.kind = kind;
  }

  public static Group list(Digest digest) {
    return new Group(digest, 'L');
  }

  public static Group set(Digest digest) {
    return new Group(digest, 'S');
  }

  public static Group map(Digest digest) {
    return new Group(digest, 'M');
  }

  /** Takes the value digested last as the name of a map's next member. */
  public void name() {
    digest.writeTo(pair, 0);
    if (nameCount == names.length) {
      names = Arrays.copyOf(names, Math.max(8, 2 * nameCount));
    }
    names[nameCount++] = digest.low();
  }

  /** Takes the value digested last as the next member. */
  public void add(Finding finding) {
    blank &= finding != Finding.FOUND;
    if (kind == 'L') {
      Digest.write(pair, 1, high, low);
      high = 0;
      low = 0;
    }
    digest.writeTo(pair, Digest.BYTES);
    HashValue128 hash = Digest.HASH.hashBytesTo128Bits(pair);
    high += hash.getMostSignificantBits();
    low += hash.getLeastSignificantBits();
  }

  /** Leaves the whole in the digest. It is empty if all that it holds is null or empty. */
  public Finding end() {
    Arrays.sort(names, 0, nameCount);
    for (int i = 1; i < nameCount; i++) {
      // A sum forgets the order, and with it which of the two a parser would have kept.
      if (names[i] == names[i - 1]) {
        return Finding.AMBIGUOUS;
      }
    }
    digest.setGroup(kind, high, low);
    return blank ? Finding.EMPTY : Finding.FOUND;
  }

  /** Leaves an ended group in the digest again, for an object that is met a second time. */
  public Finding repeat() {
    digest.setGroup(kind, high, low);
    return blank ? Finding.EMPTY : Finding.FOUND;
  }
}
