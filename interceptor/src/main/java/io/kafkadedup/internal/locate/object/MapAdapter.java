package io.kafkadedup.internal.locate.object;

import java.util.Iterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@link Map}. A key is matched by its text, so it may be a number, an enum or Avro's Utf8.
 */
final class MapAdapter implements TypeAdapter {

  @Override
  public @Nullable Object member(Object object, String name, boolean inSearch)
      throws ReflectiveOperationException {
    Object value = byString((Map<?, ?>) object, name);
    return value != null ? value : scan(members(object), name);
  }

  @Override
  public Iterator<? extends Map.Entry<?, ?>> members(Object object) {
    return ((Map<?, ?>) object).entrySet().iterator();
  }

  static @Nullable Object scan(Iterator<? extends Map.Entry<?, ?>> members, String name)
      throws ReflectiveOperationException {
    while (members.hasNext()) {
      Map.Entry<?, ?> member = members.next();
      if (name.equals(TypeAdapterRegistry.keyText(member.getKey()))) {
        return member.getValue();
      }
    }
    return ABSENT;
  }

  private static @Nullable Object byString(Map<?, ?> map, String name) {
    try {
      // Ask containsKey first. Some maps return a default for a missing key, which would give all
      // records without the field the same id.
      return map.containsKey(name) ? map.get(name) : null;
    } catch (ClassCastException sortedByOtherKeys) {
      return null;
    }
  }
}
