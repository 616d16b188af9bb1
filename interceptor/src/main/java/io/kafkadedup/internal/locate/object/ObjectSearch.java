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
 * Gives the maps, lists and structs under an object a level at a time, each once. Within a level
 * they come by name and index, which is the order in which a search of JSON settles ties.
 */
final class ObjectSearch {
  private final Set<Object> visited = Collections.newSetFromMap(new IdentityHashMap<>());
  private List<Object> level;

  ObjectSearch(Object root) {
    level = List.of(root);
  }

  /** Empty once there is no deeper level. */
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

  private static boolean isScalar(Object value) {
    return JsonFinder.isTextOrBytes(value)
        || value instanceof Number
        || value instanceof PossibleDefault;
  }
}
