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
 * and values of its members, so it is the same id as the equivalent JSON object. Its type counts
 * only where it could have been another: see {@link Subtypes} and {@link UnionBranch}. Use a new
 * instance for each object.
 */
final class ObjectHasher {
  private static final double DOUBLES_ARE_EXACT_BELOW = 0x1p53;
  private static final double FLOATS_ARE_EXACT_BELOW = 0x1p24;

  /**
   * An object's digest is kept in {@link #visited} if computing it took at least this many visits.
   */
  private static final int MIN_VISITS_TO_MEMOIZE = 256;

  private final ValueDigest digest;
  private final ValueRole role;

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

  /** The classes that the bean field being hashed is declared with. Null outside any bean. */
  private @Nullable Set<Class<?>> declaredClasses;

  /** For any role but {@link ValueRole#CONTENT}. */
  ObjectHasher(ValueDigest digest, ValueRole role) {
    this.digest = digest;
    this.role = role;
    this.numberNormalizer = null;
    this.jsonHasher = null;
  }

  /**
   * For {@code record:content}: digests a whole value as {@link JsonHasher} would digest its JSON.
   */
  ObjectHasher(ValueDigest digest, NumberNormalizer numberNormalizer, JsonHasher jsonHasher) {
    this.digest = digest;
    this.role = ValueRole.CONTENT;
    this.numberNormalizer = numberNormalizer;
    this.jsonHasher = jsonHasher;
  }

  /** {@code depth} is the number of maps, lists and structs around the object. */
  LookupStatus of(@Nullable Object object, int depth) throws ReflectiveOperationException {
    return of(object, IgnoredPathTree.NOTHING, depth);
  }

  LookupStatus of(@Nullable Object object, IgnoredPathTree ignored, int depth)
      throws ReflectiveOperationException {
    boolean isOutermost = visits++ == 0;
    Object unwrapped = JsonContainer.toDigest(TypeAdapterRegistry.unwrap(object), role);
    LookupStatus status;
    if (object == null || unwrapped == null) {
      return digest.ofNull();
    } else if (isScalar(unwrapped)) {
      status = hashScalar(unwrapped, ignored, depth);
    } else if (depth >= PathSegment.MAX_DEPTH) {
      return LookupStatus.TOO_DEEP;
    } else if (ignored == IgnoredPathTree.NOTHING) {
      status = hashMemoized(object, unwrapped, depth + 1);
    } else {
      // Under an ignored path, an object's digest depends on where it occurs, so it cannot be
      // memoized. Cycles are still detected, because every ignored path has an end.
      status = hashContents(hasherFor(unwrapped), unwrapped, ignored, depth + 1);
    }
    String type = status.hasDigest() ? typeThatCounts(object, unwrapped, isOutermost) : null;
    if (type != null) {
      digest.addType(type);
    }
    return status;
  }

  /** The name of the object's type, if an object of another type could be in its place. */
  private @Nullable String typeThatCounts(Object object, Object unwrapped, boolean isOutermost) {
    if (role == ValueRole.TOMBSTONE_KEY) {
      return null;
    } else if (object instanceof UnionBranch) {
      // An id that is only text stays so, as an operator must be able to type it.
      return isOutermost && isScalar(unwrapped) ? null : ((UnionBranch) object).name;
    } else if (object instanceof Enum) {
      Class<?> type = ((Enum<?>) object).getDeclaringClass();
      return isUndeclared(type) && type.getInterfaces().length > 0 ? type.getName() : null;
    } else if (isScalar(unwrapped)) {
      return null;
    }
    TypeAdapter adapter = TypeAdapterRegistry.of(unwrapped);
    return adapter instanceof BeanAdapter
            && (((BeanAdapter) adapter).classAlwaysCounts() || isUndeclared(unwrapped.getClass()))
        ? unwrapped.getClass().getName()
        : null;
  }

  private boolean isUndeclared(Class<?> type) {
    return declaredClasses != null && !declaredClasses.contains(type);
  }

  private static boolean isScalar(Object unwrapped) {
    return JsonFinder.isTextOrBytes(unwrapped)
        || unwrapped instanceof Long
        || unwrapped instanceof Integer
        || unwrapped instanceof Double
        || unwrapped instanceof Float
        || unwrapped instanceof PossibleDefault;
  }

  private LookupStatus hashScalar(Object unwrapped, IgnoredPathTree ignored, int depth)
      throws ReflectiveOperationException {
    if (jsonHasher != null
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
    }
    return hashDefault((PossibleDefault) unwrapped, ignored, depth);
  }

  /**
   * Records that lack a field all have its default. So where the role tolerates a default it is
   * hashed, but it is a placeholder: only another member can make an id. Elsewhere there is no id.
   */
  private LookupStatus hashDefault(PossibleDefault marked, IgnoredPathTree ignored, int depth)
      throws ReflectiveOperationException {
    if (!marked.isToleratedIn(role)) {
      return LookupStatus.DEFAULT;
    }
    LookupStatus status = of(marked.value(), ignored, depth);
    if (status == LookupStatus.FOUND) {
      return LookupStatus.PLACEHOLDER;
    }
    return status.hasDigest() ? status : LookupStatus.DEFAULT;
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
      return role.isWholeValue() && depth > 0 ? digest.ofFraction(value) : LookupStatus.ROUNDED;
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
    TypeAdapter adapter = TypeAdapterRegistry.of(unwrapped);
    LookupStatus failure;
    if (unwrapped instanceof Collection) {
      failure = addElements((Collection<?>) unwrapped, hasher, ignored, depth);
    } else {
      Iterator<? extends Map.Entry<?, ?>> members = adapter.members(unwrapped);
      failure =
          members == null
              ? LookupStatus.UNREADABLE
              : addMembers(members, adapter, hasher, ignored, depth);
    }
    List<Map.Entry<?, ?>> own = adapter.ownFields(unwrapped);
    if (failure == null && !own.isEmpty() && role != ValueRole.TOMBSTONE_KEY) {
      failure = addMembers(own.iterator(), adapter, hasher, ignored, depth);
    }
    return failure == null ? hasher.finish() : failure;
  }

  /** Returns the status of the first element that has no digest, or null if all have one. */
  private @Nullable LookupStatus addElements(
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
    return null;
  }

  /** Returns the status of the first member that has no digest, or null if all have one. */
  private @Nullable LookupStatus addMembers(
      Iterator<? extends Map.Entry<?, ?>> members,
      TypeAdapter adapter,
      CollectionHasher hasher,
      IgnoredPathTree ignored,
      int depth)
      throws ReflectiveOperationException {
    Set<Class<?>> outer = declaredClasses;
    boolean hasGap = false;
    boolean hasOnlyFlags = true;
    while (members.hasNext()) {
      Map.Entry<?, ?> member = members.next();
      IgnoredPathTree inside = adapter.ignoredInMember(ignored, member.getKey());
      if (inside == IgnoredPathTree.ALL) {
        continue;
      }
      // In record:content a map must hash like its JSON, where every name is text. So the key 1
      // counts as "1", not as a number.
      String name = numberNormalizer == null ? null : TypeAdapterRegistry.keyText(member.getKey());
      LookupStatus status = of(name == null ? member.getKey() : name, depth);
      if (status.hasDigest()) {
        hasher.addName();
        declaredClasses = declaredFor(member, outer);
        status = of(member.getValue(), inside, depth);
        declaredClasses = outer;
      }
      if (!status.hasDigest()) {
        return status;
      }
      hasher.add(status);
      boolean isFlag = member.getValue() instanceof Boolean || member.getValue() instanceof Enum;
      hasGap |= status != LookupStatus.FOUND;
      hasOnlyFlags &= status != LookupStatus.FOUND || isFlag;
    }
    // A bean such as {isPresent=true, value=null} is some library's wrapper of a missing value. All
    // records without the value have that same bean, so it is no id, and they are delivered.
    if (adapter instanceof BeanAdapter && !role.isWholeValue() && hasGap && hasOnlyFlags) {
      hasher.markPlaceholder();
    }
    return null;
  }

  /** A map's entries and a field of a type variable are declared where their owner is. */
  private static @Nullable Set<Class<?>> declaredFor(
      Map.Entry<?, ?> member, @Nullable Set<Class<?>> outer) {
    if (!(member instanceof BeanAdapter.FieldValue)) {
      return outer;
    }
    Set<Class<?>> own = ((BeanAdapter.FieldValue) member).declaredClasses;
    return own != null ? own : outer != null ? outer : Set.of();
  }
}
