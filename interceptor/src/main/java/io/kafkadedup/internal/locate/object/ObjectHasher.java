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

/** Digests one object with all that it holds. */
final class ObjectHasher {
  private static final double DOUBLES_ARE_EXACT_BELOW = 0x1p53;
  private static final double FLOATS_ARE_EXACT_BELOW = 0x1p24;
  private static final int WORTH_REMEMBERING = 256;

  private final ValueDigest digest;
  private final boolean wholeValue;

  /** Set for {@code record:content} alone, as is {@link #documents}. */
  private final @Nullable NumberNormalizer literals;

  private final @Nullable JsonHasher documents;

  /**
   * Objects being read, which map to null, and large ones that have been. The first end a cycle;
   * the others keep an object that is shared at each level from being read 2^levels times.
   */
  private @Nullable IdentityHashMap<Object, @Nullable CollectionHasher> met;

  private long visits;

  /**
   * In a {@code wholeValue}, fractions and defaults are content like any other: the application has
   * nothing else in the value to tell two records apart by.
   */
  ObjectHasher(ValueDigest digest, boolean wholeValue) {
    this.digest = digest;
    this.wholeValue = wholeValue;
    this.literals = null;
    this.documents = null;
  }

  /** For {@code record:content}: a whole value, digested as the JSON for it would be. */
  ObjectHasher(ValueDigest digest, NumberNormalizer literals, JsonHasher documents) {
    this.digest = digest;
    this.wholeValue = true;
    this.literals = literals;
    this.documents = documents;
  }

  /** {@code depth} is the number of maps, lists and structs around the object. */
  LookupStatus of(@Nullable Object object, int depth) throws ReflectiveOperationException {
    return of(object, IgnoredPathTree.NOTHING, depth);
  }

  LookupStatus of(@Nullable Object object, IgnoredPathTree omitted, int depth)
      throws ReflectiveOperationException {
    visits++;
    Object plain = TypeAdapterRegistry.plain(object);
    // Stored ids count a Vert.x object or array as a bean with one field.
    plain =
        literals != null || VertxAdapter.open(plain) instanceof byte[]
            ? VertxAdapter.open(plain)
            : plain;
    if (object == null || plain == null) {
      return digest.ofNull();
    } else if (documents != null && omitted != IgnoredPathTree.NOTHING && JsonFinder.reads(plain)) {
      // Text that an ignored path leads into counts as the document in it, if it holds one.
      LookupStatus finding = documents.of(plain, omitted);
      return finding.isContent() ? finding : of(plain, depth);
    } else if (literals != null && isLiteral(plain)) {
      return literals.of(plain.toString());
    } else if (plain instanceof byte[]) {
      return digest.ofBytes((byte[]) plain, 0, ((byte[]) plain).length);
    } else if (plain instanceof Long || plain instanceof Integer) {
      return digest.ofLong(((Number) plain).longValue());
    } else if (plain instanceof CharSequence) {
      return digest.ofText((CharSequence) plain);
    } else if (plain instanceof ByteBuffer) {
      return digest.ofBytes((ByteBuffer) plain);
    } else if (plain instanceof Double) {
      return floating((Double) plain, DOUBLES_ARE_EXACT_BELOW, depth);
    } else if (plain instanceof Float) {
      return floating((Float) plain, FLOATS_ARE_EXACT_BELOW, depth);
    } else if (plain instanceof PossibleDefault) {
      boolean counts =
          wholeValue && of(((PossibleDefault) plain).value(), omitted, depth).isContent();
      return counts ? LookupStatus.EMPTY : LookupStatus.DEFAULT;
    } else if (depth >= PathSegment.MAX_DEPTH) {
      return LookupStatus.TOO_DEEP;
    }
    // With omissions, an object's digest depends on where it is met. They end, so cycles are seen.
    return omitted == IgnoredPathTree.NOTHING
        ? once(object, plain, depth + 1)
        : fill(groupFor(plain), plain, omitted, depth + 1);
  }

  private static boolean isLiteral(Object plain) {
    return plain instanceof Literal || plain instanceof Long || plain instanceof Integer;
  }

  private LookupStatus floating(Number number, double exactBelow, int depth) {
    double value = number.doubleValue();
    if (Double.isNaN(value) || Math.abs(value) >= exactBelow) {
      return LookupStatus.ROUNDED;
    } else if (literals != null) {
      return literals.ofFloating(number);
    } else if (value != Math.rint(value)) {
      return wholeValue && depth > 0 ? digest.ofFraction(value) : LookupStatus.ROUNDED;
    }
    return Double.compare(value, -0.0) == 0 ? digest.ofText("-0") : digest.ofLong((long) value);
  }

  private LookupStatus once(Object object, Object plain, int depth)
      throws ReflectiveOperationException {
    if (met == null) {
      met = new IdentityHashMap<>(8);
    }
    IdentityHashMap<Object, @Nullable CollectionHasher> groups = met;
    if (groups.containsKey(object)) {
      CollectionHasher known = groups.get(object);
      return known == null ? LookupStatus.TOO_DEEP : known.repeat();
    }
    groups.put(object, null);
    long before = visits;
    CollectionHasher group = groupFor(plain);
    LookupStatus finding = fill(group, plain, IgnoredPathTree.NOTHING, depth);
    if (visits - before < WORTH_REMEMBERING) {
      groups.remove(object);
    } else {
      groups.put(object, group);
    }
    return finding;
  }

  private CollectionHasher groupFor(Object plain) {
    if (plain instanceof Collection) {
      return plain instanceof Set ? CollectionHasher.set(digest) : CollectionHasher.list(digest);
    }
    return CollectionHasher.map(digest);
  }

  private LookupStatus fill(
      CollectionHasher group, Object plain, IgnoredPathTree omitted, int depth)
      throws ReflectiveOperationException {
    return plain instanceof Collection
        ? elements((Collection<?>) plain, group, omitted, depth)
        : members(plain, group, omitted, depth);
  }

  private LookupStatus elements(
      Collection<?> elements, CollectionHasher group, IgnoredPathTree omitted, int depth)
      throws ReflectiveOperationException {
    int index = 0;
    for (Object element : elements) {
      IgnoredPathTree inside = omitted.inElement(elements instanceof List ? index++ : -1);
      if (inside != IgnoredPathTree.ALL) {
        LookupStatus finding = of(element, inside, depth);
        if (!finding.isContent()) {
          return finding;
        }
        group.add(finding);
      }
    }
    return group.end();
  }

  private LookupStatus members(
      Object plain, CollectionHasher group, IgnoredPathTree omitted, int depth)
      throws ReflectiveOperationException {
    TypeAdapter shape = TypeAdapterRegistry.of(plain);
    Iterator<? extends Map.Entry<?, ?>> members = shape.members(plain);
    if (members == null) {
      return LookupStatus.UNREADABLE;
    }
    while (members.hasNext()) {
      Map.Entry<?, ?> member = members.next();
      IgnoredPathTree inside = inMember(omitted, shape, member.getKey());
      if (inside == IgnoredPathTree.ALL) {
        continue;
      }
      // JSON's names are text, whatever the keys of a map made from them are.
      String name = literals == null ? null : TypeAdapterRegistry.name(member.getKey());
      LookupStatus finding = of(name == null ? member.getKey() : name, depth);
      if (finding.isContent()) {
        group.name();
        finding = of(member.getValue(), inside, depth);
      }
      if (!finding.isContent()) {
        return finding;
      }
      group.add(finding);
    }
    return group.end();
  }

  private static IgnoredPathTree inMember(
      IgnoredPathTree omitted, TypeAdapter shape, @Nullable Object key)
      throws ReflectiveOperationException {
    String name = omitted == IgnoredPathTree.NOTHING ? null : TypeAdapterRegistry.name(key);
    IgnoredPathTree inside = omitted.inMember(name);
    return inside == IgnoredPathTree.NOTHING ? omitted.inMember(shape.alias(name)) : inside;
  }
}
