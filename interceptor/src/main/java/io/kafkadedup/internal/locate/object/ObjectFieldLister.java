package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.FieldPaths;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.json.JsonFieldLister;
import io.kafkadedup.internal.locate.json.JsonFinder;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lists the fields of keys and values of any type. For one thread at a time. */
public final class ObjectFieldLister {
  private final JsonFieldLister json = new JsonFieldLister();

  /** The paths to the plain values, or to those that came before something unreadable. */
  public List<PathSegment[]> of(@Nullable Object root) {
    FieldPaths outline = new FieldPaths();
    try {
      visit(root, outline);
    } catch (ReflectiveOperationException | RuntimeException ignored) {
      // Users' classes may throw anything.
    }
    return outline.leaves();
  }

  private void visit(@Nullable Object object, FieldPaths outline)
      throws ReflectiveOperationException {
    Object plain = VertxAdapter.open(TypeAdapterRegistry.plain(object));
    if (plain != null && JsonFinder.reads(plain)) {
      json.add(plain, outline);
    } else if (plain instanceof List && !((List<?>) plain).isEmpty()) {
      visit(PathSegment.at(0), ((List<?>) plain).get(0), outline);
    } else {
      Iterator<? extends Map.Entry<?, ?>> members =
          plain == null ? null : TypeAdapterRegistry.of(plain).members(plain);
      if (members == null) {
        outline.leaf();
      }
      while (members != null && members.hasNext()) {
        Map.Entry<?, ?> member = members.next();
        String name = TypeAdapterRegistry.name(member.getKey());
        if (name != null) {
          visit(PathSegment.named(name), member.getValue(), outline);
        }
      }
    }
  }

  private void visit(PathSegment step, @Nullable Object object, FieldPaths outline)
      throws ReflectiveOperationException {
    if (outline.enter(step)) {
      visit(object, outline);
      outline.leave();
    }
  }
}
