package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.CollectionHasher;
import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.NumberNormalizer;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import io.kafkadedup.internal.locate.json.JsonFinder;
import io.kafkadedup.internal.locate.json.JsonHasher;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Digests one object with everything that it contains. A map, bean or struct counts by the names
 * and values of its members, and not by its class, so it is the same id as the equivalent JSON
 * object. Use a new instance for each object.
 */
final class ObjectHasher {
  private static final double DOUBLES_ARE_EXACT_BELOW = 0x1p53;
  private static final double FLOATS_ARE_EXACT_BELOW = 0x1p24;

  /**
   * An object's digest is kept in {@link #visited} if computing it took at least this many visits.
   */
  private static final int MIN_VISITS_TO_MEMOIZE = 256;

  private final ValueDigest digest;
  private final boolean wholeValue;

  /** Set only for {@code record:content}, as is {@link #jsonHasher}. */
  private final @Nullable NumberNormalizer numberNormalizer;

  private final @Nullable JsonHasher jsonHasher;

  /**
   * An object that is being hashed maps to null; meeting it again means a cycle. A large object
   * that has been hashed maps to its result; without that, an object that is referenced twice at
   * each level would be hashed 2^levels times.
   */
  private @Nullable IdentityHashMap<Object, @Nullable CollectionHasher> visited;

  private long visits;

  /**
   * For an id, or for {@code record:value} if {@code wholeValue} is set. An id that contains a
   * fraction or a {@link PossibleDefault} is refused, because different ids may have become equal
   * in deserialization. In a whole value they count like any other content: if two values are equal
   * in everything, the application cannot tell them apart either.
   */
  ObjectHasher(ValueDigest digest, boolean wholeValue) {
    this.digest = digest;
    this.wholeValue = wholeValue;
    this.numberNormalizer = null;
    this.jsonHasher = null;
  }

  /**
   * For {@code record:content}: digests a whole value as {@link JsonHasher} would digest its JSON.
   */
  ObjectHasher(ValueDigest digest, NumberNormalizer numberNormalizer, JsonHasher jsonHasher) {
    this.digest = digest;
    this.wholeValue = true;
    this.numberNormalizer = numberNormalizer;
    this.jsonHasher = jsonHasher;
  }

  /** {@code depth} is the number of maps, lists and structs around the object. */
  LookupStatus of(@Nullable Object object, int depth) throws ReflectiveOperationException {
    return of(object, IgnoredPathTree.NOTHING, depth);
  }

  LookupStatus of(@Nullable Object object, IgnoredPathTree ignored, int depth)
      throws ReflectiveOperationException {
    visits++;
    Object unwrapped = TypeAdapterRegistry.unwrap(object);
    // In stored fingerprints, a Vert.x JsonObject or JsonArray counts as a bean with the one field
    // "map" or "list", and that cannot change. Only record:content hashes its content directly. A
    // Buffer always counts as its bytes.
    unwrapped =
        numberNormalizer != null || VertxAdapter.contentOf(unwrapped) instanceof byte[]
            ? VertxAdapter.contentOf(unwrapped)
            : unwrapped;
    if (object == null || unwrapped == null) {
      return digest.ofNull();
    } else if (jsonHasher != null
        && ignored != IgnoredPathTree.NOTHING
        && JsonFinder.isTextOrBytes(unwrapped)) {
      // An ignored path leads into this text. If the text is a JSON document, it counts as that
      // document without the ignored fields. Otherwise it counts as text.
      LookupStatus status = jsonHasher.of(unwrapped, ignored);
      return status.hasDigest() ? status : of(unwrapped, depth);
    } else if (numberNormalizer != null && isLiteral(unwrapped)) {
      return numberNormalizer.of(unwrapped.toString());
    } else if (unwrapped instanceof byte[]) {
      return digest.ofBytes((byte[]) unwrapped, 0, ((byte[]) unwrapped).length);
    } else if (unwrapped instanceof Long || unwrapped instanceof Integer) {
      return digest.ofLong(((Number) unwrapped).longValue());
    } else if (unwrapped instanceof CharSequence) {
      return digest.ofText((CharSequence) unwrapped);
    } else if (unwrapped instanceof ByteBuffer) {
      return digest.ofBytes((ByteBuffer) unwrapped);
    } else if (unwrapped instanceof Double) {
      return hashFloatingPoint((Double) unwrapped, DOUBLES_ARE_EXACT_BELOW, depth);
    } else if (unwrapped instanceof Float) {
      return hashFloatingPoint((Float) unwrapped, FLOATS_ARE_EXACT_BELOW, depth);
    } else if (unwrapped instanceof PossibleDefault) {
      // In a whole value a default is hashed, but reported as EMPTY, so that a value of nothing but
      // defaults is no id. Anywhere else it makes the id unusable.
      boolean counts =
          wholeValue && of(((PossibleDefault) unwrapped).value(), ignored, depth).hasDigest();
      return counts ? LookupStatus.EMPTY : LookupStatus.DEFAULT;
    } else if (depth >= PathSegment.MAX_DEPTH) {
      return LookupStatus.TOO_DEEP;
    }
    // Under an ignored path, an object's digest depends on where it occurs, so it cannot be
    // memoized. Cycles are still detected, because every ignored path has an end.
    return ignored == IgnoredPathTree.NOTHING
        ? hashMemoized(object, unwrapped, depth + 1)
        : hashContents(hasherFor(unwrapped), unwrapped, ignored, depth + 1);
  }

  private static boolean isLiteral(Object unwrapped) {
    return unwrapped instanceof LiteralText
        || unwrapped instanceof Long
        || unwrapped instanceof Integer;
  }

  /**
   * Digests a float or double. From {@code exactBelow} on, neighboring integers round to the same
   * value, so different ids may have become equal: that gives {@code ROUNDED}, and no id. So does a
   * fraction, except inside {@code record:value} or {@code record:content}. A smaller whole number
   * counts as that integer, because some deserializers read the JSON {@code 42} as 42.0.
   */
  private LookupStatus hashFloatingPoint(Number number, double exactBelow, int depth) {
    double value = number.doubleValue();
    if (Double.isNaN(value) || Math.abs(value) >= exactBelow) {
      return LookupStatus.ROUNDED;
    } else if (numberNormalizer != null) {
      return numberNormalizer.ofFloating(number);
    } else if (value != Math.rint(value)) {
      return wholeValue && depth > 0 ? digest.ofFraction(value) : LookupStatus.ROUNDED;
    }
    return Double.compare(value, -0.0) == 0 ? digest.ofText("-0") : digest.ofLong((long) value);
  }

  private LookupStatus hashMemoized(Object object, Object unwrapped, int depth)
      throws ReflectiveOperationException {
    if (visited == null) {
      visited = new IdentityHashMap<>(8);
    }
    IdentityHashMap<Object, @Nullable CollectionHasher> hashers = visited;
    if (hashers.containsKey(object)) {
      CollectionHasher known = hashers.get(object);
      return known == null ? LookupStatus.TOO_DEEP : known.restoreDigest();
    }
    hashers.put(object, null);
    long before = visits;
    CollectionHasher hasher = hasherFor(unwrapped);
    LookupStatus status = hashContents(hasher, unwrapped, IgnoredPathTree.NOTHING, depth);
    if (visits - before < MIN_VISITS_TO_MEMOIZE) {
      hashers.remove(object);
    } else {
      hashers.put(object, hasher);
    }
    return status;
  }

  private CollectionHasher hasherFor(Object unwrapped) {
    if (unwrapped instanceof Collection) {
      return unwrapped instanceof Set
          ? CollectionHasher.set(digest)
          : CollectionHasher.list(digest);
    }
    return CollectionHasher.map(digest);
  }

  private LookupStatus hashContents(
      CollectionHasher hasher, Object unwrapped, IgnoredPathTree ignored, int depth)
      throws ReflectiveOperationException {
    return unwrapped instanceof Collection
        ? hashElements((Collection<?>) unwrapped, hasher, ignored, depth)
        : hashMembers(unwrapped, hasher, ignored, depth);
  }

  private LookupStatus hashElements(
      Collection<?> elements, CollectionHasher hasher, IgnoredPathTree ignored, int depth)
      throws ReflectiveOperationException {
    int index = 0;
    for (Object element : elements) {
      IgnoredPathTree inside = ignored.forElement(elements instanceof List ? index++ : -1);
      if (inside != IgnoredPathTree.ALL) {
        LookupStatus status = of(element, inside, depth);
        if (!status.hasDigest()) {
          return status;
        }
        hasher.add(status);
      }
    }
    return hasher.finish();
  }

  private LookupStatus hashMembers(
      Object unwrapped, CollectionHasher hasher, IgnoredPathTree ignored, int depth)
      throws ReflectiveOperationException {
    TypeAdapter adapter = TypeAdapterRegistry.of(unwrapped);
    Iterator<? extends Map.Entry<?, ?>> members = adapter.members(unwrapped);
    if (members == null) {
      return LookupStatus.UNREADABLE;
    }
    while (members.hasNext()) {
      Map.Entry<?, ?> member = members.next();
      IgnoredPathTree inside = ignoredInMember(ignored, adapter, member.getKey());
      if (inside == IgnoredPathTree.ALL) {
        continue;
      }
      // In record:content a map must hash like its JSON, where every name is text. So the key 1
      // counts as "1", not as a number.
      String name = numberNormalizer == null ? null : TypeAdapterRegistry.keyText(member.getKey());
      LookupStatus status = of(name == null ? member.getKey() : name, depth);
      if (status.hasDigest()) {
        hasher.addName();
        status = of(member.getValue(), inside, depth);
      }
      if (!status.hasDigest()) {
        return status;
      }
      hasher.add(status);
    }
    return hasher.finish();
  }

  private static IgnoredPathTree ignoredInMember(
      IgnoredPathTree ignored, TypeAdapter adapter, @Nullable Object key)
      throws ReflectiveOperationException {
    String name = ignored == IgnoredPathTree.NOTHING ? null : TypeAdapterRegistry.keyText(key);
    IgnoredPathTree inside = ignored.forMember(name);
    return inside == IgnoredPathTree.NOTHING ? ignored.forMember(adapter.alias(name)) : inside;
  }
}
