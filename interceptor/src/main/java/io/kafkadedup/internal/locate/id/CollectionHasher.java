package io.kafkadedup.internal.locate.id;

import com.dynatrace.hash4j.hashing.HashValue128;
import java.util.Arrays;

/** Folds the digests of the members of a list, set or map into one, as they are read. */
public final class CollectionHasher {
  private static final long[] NO_NAMES = {};

  private final ValueDigest digest;
  private final char kind;
  private final byte[] pair = new byte[2 * ValueDigest.BYTES];
  private long high;
  private long low;
  private boolean allNullOrEmpty = true;
  private long[] nameHashes = NO_NAMES;
  private int nameCount;

  private CollectionHasher(ValueDigest digest, char kind) {
    this.digest = digest;
    this.kind = kind;
  }

  public static CollectionHasher list(ValueDigest digest) {
    return new CollectionHasher(digest, 'L');
  }

  public static CollectionHasher set(ValueDigest digest) {
    return new CollectionHasher(digest, 'S');
  }

  public static CollectionHasher map(ValueDigest digest) {
    return new CollectionHasher(digest, 'M');
  }

  /** Takes the value digested last as the name of a map's next member. */
  public void addName() {
    digest.writeTo(pair, 0);
    if (nameCount == nameHashes.length) {
      nameHashes = Arrays.copyOf(nameHashes, Math.max(8, 2 * nameCount));
    }
    nameHashes[nameCount++] = digest.low();
  }

  /** Takes the value digested last as the next member. */
  public void add(LookupStatus status) {
    allNullOrEmpty &= status != LookupStatus.FOUND;
    if (kind == 'L') {
      ValueDigest.write(pair, 1, high, low);
      high = 0;
      low = 0;
    }
    digest.writeTo(pair, ValueDigest.BYTES);
    HashValue128 hash = ValueDigest.HASH.hashBytesTo128Bits(pair);
    high += hash.getMostSignificantBits();
    low += hash.getLeastSignificantBits();
  }

  /** Leaves the whole in the digest. It is empty if all that it holds is null or empty. */
  public LookupStatus finish() {
    Arrays.sort(nameHashes, 0, nameCount);
    for (int i = 1; i < nameCount; i++) {
      // A sum forgets the order, and with it which of the two a parser would have kept.
      if (nameHashes[i] == nameHashes[i - 1]) {
        return LookupStatus.AMBIGUOUS;
      }
    }
    digest.setCollection(kind, high, low);
    return allNullOrEmpty ? LookupStatus.EMPTY : LookupStatus.FOUND;
  }

  /** Leaves an ended group in the digest again, for an object that is met a second time. */
  public LookupStatus restoreDigest() {
    digest.setCollection(kind, high, low);
    return allNullOrEmpty ? LookupStatus.EMPTY : LookupStatus.FOUND;
  }
}
