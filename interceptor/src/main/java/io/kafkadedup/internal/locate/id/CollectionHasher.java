package io.kafkadedup.internal.locate.id;

import com.dynatrace.hash4j.hashing.HashValue128;
import java.util.Arrays;

/**
 * Combines the digests of the members of one list, set or map into a single digest. The order of a
 * list counts, because each element is hashed with the result so far. The order of a set or map
 * does not, because their members' hashes are added up. docs/stored-format.md has the formulas.
 *
 * <p>The caller digests each member into the shared {@link ValueDigest} and then calls {@link
 * #add}. For a map, it first digests the member's name and calls {@link #addName}. {@link #finish}
 * leaves the result in the same {@code ValueDigest}.
 */
public final class CollectionHasher {
  private static final long[] NO_NAMES = {};

  private final ValueDigest digest;
  private final char kind;

  /**
   * The input of a member's hash. The second half is the member's digest. The first half is its
   * name's digest in a map, the result so far in a list, and zeros in a set.
   */
  private final byte[] pair = new byte[2 * ValueDigest.BYTES];

  private long high;
  private long low;

  /** The best status of a member so far: {@code EMPTY}, {@code PLACEHOLDER} or {@code FOUND}. */
  private LookupStatus status = LookupStatus.EMPTY;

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
  public void add(LookupStatus member) {
    if (status != LookupStatus.FOUND
        && (member == LookupStatus.FOUND || member == LookupStatus.PLACEHOLDER)) {
      status = member;
    }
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

  /** Says that the members added so far, though found, do not make an id. */
  public void markPlaceholder() {
    if (status == LookupStatus.FOUND) {
      status = LookupStatus.PLACEHOLDER;
    }
  }

  /**
   * Leaves the collection's digest in the {@link ValueDigest}. Returns {@code FOUND} only if a
   * member was: unrelated records could all have {@code {"a":null}}, so that is no id.
   */
  public LookupStatus finish() {
    Arrays.sort(nameHashes, 0, nameCount);
    for (int i = 1; i < nameCount; i++) {
      // A name occurs twice. {"a":1,"a":2} and {"a":2,"a":1} have the same sum, but a deserializer
      // keeps a different value of each. Give no id, so that neither is dropped as a duplicate of
      // the other.
      if (nameHashes[i] == nameHashes[i - 1]) {
        return LookupStatus.AMBIGUOUS;
      }
    }
    return restoreDigest();
  }

  /**
   * Puts the result of {@link #finish} back in the {@link ValueDigest}, for an object that occurs
   * twice in a value.
   */
  public LookupStatus restoreDigest() {
    digest.setCollection(kind, high, low);
    return status;
  }
}
