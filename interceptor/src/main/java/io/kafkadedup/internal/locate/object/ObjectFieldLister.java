package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.FieldPaths;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.json.JsonFieldLister;
import io.kafkadedup.internal.locate.json.JsonFinder;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lists the paths to the scalar fields of a key or value of any type. Not thread-safe. */
public final class ObjectFieldLister {
  private final JsonFieldLister json = new JsonFieldLister();

  /** Returns the paths. If reading an object throws, returns those found up to then. */
  public List<PathSegment[]> of(@Nullable Object root) {
    FieldPaths paths = new FieldPaths();
    try {
      visit(root, paths);
    } catch (ReflectiveOperationException | RuntimeException ignored) {
      // Users' classes may throw anything.
    }
    return paths.leaves();
  }

  private void visit(@Nullable Object object, FieldPaths paths)
      throws ReflectiveOperationException {
    Object unwrapped = JsonContainer.contentOf(TypeAdapterRegistry.unwrap(object));
    if (unwrapped != null && JsonFinder.isTextOrBytes(unwrapped)) {
      json.add(unwrapped, paths);
    } else if (unwrapped instanceof List && !((List<?>) unwrapped).isEmpty()) {
      visit(PathSegment.at(0), ((List<?>) unwrapped).get(0), paths);
    } else {
      Iterator<? extends Map.Entry<?, ?>> members =
          unwrapped == null ? null : TypeAdapterRegistry.of(unwrapped).members(unwrapped);
      if (members == null) {
        paths.addLeaf();
      }
      while (members != null && members.hasNext()) {
        Map.Entry<?, ?> member = members.next();
        String name = TypeAdapterRegistry.keyText(member.getKey());
        if (name != null) {
          visit(PathSegment.named(name), member.getValue(), paths);
        }
      }
    }
  }

  private void visit(PathSegment segment, @Nullable Object object, FieldPaths paths)
      throws ReflectiveOperationException {
    if (paths.enter(segment)) {
      visit(object, paths);
      paths.leave();
    }
  }
}
