package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.json.JsonFinder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A breadth-first walk over the maps, lists and structs below an object, for {@code
 * field.search.strategy=recursive}. Each is returned once, so cycles end. An object's children are
 * ordered by name or index, which is how {@code JsonSearch} breaks ties, so that a record has the
 * same id as an object and as JSON.
 */
final class ObjectSearch {
  private final Set<Object> visited = Collections.newSetFromMap(new IdentityHashMap<>());
  private List<Object> level;

  ObjectSearch(Object root) {
    level = List.of(root);
  }

  /** Returns the objects one level deeper, or an empty list if there are none. */
  List<Object> nextLevel() throws ReflectiveOperationException {
    List<Object> next = new ArrayList<>();
    for (Object parent : level) {
      if (parent instanceof Collection) {
        for (Object element : (Collection<?>) parent) {
          add(element, next);
        }
      } else {
        for (Map.Entry<String, Object> member : membersByName(parent)) {
          add(member.getValue(), next);
        }
      }
    }
    level = next;
    return next;
  }

  private void add(@Nullable Object child, List<Object> next) throws ReflectiveOperationException {
    Object unwrapped = TypeAdapterRegistry.unwrap(child);
    if (unwrapped != null && !isScalar(unwrapped) && visited.add(child)) {
      next.add(unwrapped);
    }
  }

  private static List<Map.Entry<String, Object>> membersByName(Object parent)
      throws ReflectiveOperationException {
    List<Map.Entry<String, Object>> sorted = new ArrayList<>();
    Iterator<? extends Map.Entry<?, ?>> members = TypeAdapterRegistry.of(parent).members(parent);
    while (members != null && members.hasNext()) {
      Map.Entry<?, ?> member = members.next();
      Object value = member.getValue();
      if (value != null && !isScalar(value)) {
        sorted.add(
            Map.entry(Objects.toString(TypeAdapterRegistry.keyText(member.getKey()), ""), value));
      }
    }
    sorted.sort(Map.Entry.comparingByKey());
    return sorted;
  }

  static boolean isScalar(Object value) {
    return JsonFinder.isTextOrBytes(value)
        || value instanceof Number
        || (value instanceof PossibleDefault && isScalar(((PossibleDefault) value).value()));
  }
}
