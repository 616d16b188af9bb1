package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.Digest;
import io.kafkadedup.internal.locate.id.Finding;
import io.kafkadedup.internal.locate.id.Group;
import io.kafkadedup.internal.locate.id.Step;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Digests one object with all that it holds. */
final class Content {
  private static final double DOUBLES_ARE_EXACT_BELOW = 0x1p53;
  private static final double FLOATS_ARE_EXACT_BELOW = 0x1p24;
  private static final int WORTH_REMEMBERING = 256;

  private final Digest digest;
  private final boolean wholeValue;

  /**
   * Objects being read, which map to null, and large ones that have been. The first end a cycle;
   * the others keep an object that is shared at each level from being read 2^levels times.
   */
  private @Nullable IdentityHashMap<Object, @Nullable Group> met;

  private long visits;

  /**
   * In a {@code wholeValue}, fractions and defaults are content like any other: the application has
   * nothing else in the value to tell two records apart by.
   */
  Content(Digest digest, boolean wholeValue) {
    this.digest = digest;
    this.wholeValue = wholeValue;
  }

  /** {@code depth} is the number of maps, lists and structs around the object. */
  Finding of(@Nullable Object object, int depth) throws ReflectiveOperationException {
    visits++;
    Object plain = Shapes.plain(object);
    if (object == null || plain == null) {
      return digest.ofNull();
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
    } else if (plain instanceof Defaulted) {
      boolean counts = wholeValue && of(((Defaulted) plain).value(), depth).isContent();
      return counts ? Finding.EMPTY : Finding.DEFAULT;
    }
    return depth < Step.MAX_DEPTH ? group(object, plain, depth + 1) : Finding.TOO_DEEP;
  }

  private Finding floating(double value, double exactBelow, int depth) {
    if (Double.isNaN(value) || Math.abs(value) >= exactBelow) {
      return Finding.ROUNDED;
    } else if (value != Math.rint(value)) {
      return wholeValue && depth > 0 ? digest.ofFraction(value) : Finding.ROUNDED;
    }
    return Double.compare(value, -0.0) == 0 ? digest.ofText("-0") : digest.ofLong((long) value);
  }

  private Finding group(Object object, Object plain, int depth)
      throws ReflectiveOperationException {
    if (met == null) {
      met = new IdentityHashMap<>(8);
    }
    IdentityHashMap<Object, @Nullable Group> groups = met;
    if (groups.containsKey(object)) {
      Group known = groups.get(object);
      return known == null ? Finding.TOO_DEEP : known.repeat();
    }
    groups.put(object, null);
    long before = visits;
    Group group;
    Finding finding;
    if (plain instanceof Collection) {
      group = plain instanceof Set ? Group.set(digest) : Group.list(digest);
      finding = elements((Collection<?>) plain, group, depth);
    } else {
      Iterator<? extends Map.Entry<?, ?>> members = Shapes.of(plain).members(plain);
      group = Group.map(digest);
      finding = members == null ? Finding.UNREADABLE : members(members, group, depth);
    }
    if (visits - before < WORTH_REMEMBERING) {
      groups.remove(object);
    } else {
      groups.put(object, group);
    }
    return finding;
  }

  private Finding elements(Collection<?> elements, Group group, int depth)
      throws ReflectiveOperationException {
    for (Object element : elements) {
      Finding finding = of(element, depth);
      if (!finding.isContent()) {
        return finding;
      }
      group.add(finding);
    }
    return group.end();
  }

  private Finding members(Iterator<? extends Map.Entry<?, ?>> members, Group group, int depth)
      throws ReflectiveOperationException {
    while (members.hasNext()) {
      Map.Entry<?, ?> member = members.next();
      Finding finding = of(member.getKey(), depth);
      if (finding.isContent()) {
        group.name();
        finding = of(member.getValue(), depth);
      }
      if (!finding.isContent()) {
        return finding;
      }
      group.add(finding);
    }
    return group.end();
  }
}
