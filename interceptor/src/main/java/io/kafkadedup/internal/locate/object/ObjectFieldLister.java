package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.FieldPaths;
import io.kafkadedup.internal.locate.id.FieldVisitor;
import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.json.JsonFieldLister;
import io.kafkadedup.internal.locate.json.JsonFinder;
import java.io.IOException;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Leads a {@link FieldVisitor} through a key or value of any type. It reads a bean's fields, and
 * calls no getter. The visitor limits the depth, which also ends a cycle. Not thread-safe.
 */
public final class ObjectFieldLister {
  private final JsonFieldLister json = new JsonFieldLister();

  /** The paths to the scalars. If reading an object throws, those found up to then. */
  public List<PathSegment[]> of(@Nullable Object root) {
    FieldPaths paths = new FieldPaths();
    visit(root, IgnoredPathTree.NOTHING, paths);
    return paths.leaves();
  }

  /** Visits all but the ignored fields. Returns false if reading an object threw. */
  public boolean visit(@Nullable Object root, IgnoredPathTree ignored, FieldVisitor visitor) {
    try {
      visitValue(root, ignored, visitor);
      return true;
    } catch (IOException | ReflectiveOperationException | RuntimeException e) {
      // Users' classes may throw anything.
      return false;
    }
  }

  private void visitValue(@Nullable Object object, IgnoredPathTree ignored, FieldVisitor visitor)
      throws IOException, ReflectiveOperationException {
    Object unwrapped = JsonContainer.contentOf(PossibleDefault.unwrapped(object));
    boolean hasFields =
        unwrapped != null
            && (JsonFinder.isTextOrBytes(unwrapped)
                ? json.visit(unwrapped, ignored, visitor)
                : visitContents(unwrapped, ignored, visitor));
    if (!hasFields) {
      visitor.onScalar(digest -> new ObjectHasher(digest, ValueRole.VALUE).of(unwrapped, 1));
    }
  }

  /** Returns false if the object has neither elements nor members. */
  private boolean visitContents(Object object, IgnoredPathTree ignored, FieldVisitor visitor)
      throws IOException, ReflectiveOperationException {
    TypeAdapter adapter = TypeAdapterRegistry.of(object);
    if (object instanceof Collection) {
      int count = 0;
      for (Object element : (Collection<?>) object) {
        int index = object instanceof List ? count++ : -1;
        visitChild(PathSegment.at(index), element, ignored.forElement(index), visitor);
        if (visitor.isFull()) {
          break;
        }
      }
    } else {
      Iterator<? extends Map.Entry<?, ?>> members = adapter.members(object);
      if (members == null) {
        return false;
      }
      String type = adapter.typeName(object);
      if (type != null) {
        visitor.onType(type);
      }
      visitMembers(members, adapter, ignored, visitor);
    }
    visitMembers(adapter.ownFields(object).iterator(), adapter, ignored, visitor);
    return true;
  }

  private void visitMembers(
      Iterator<? extends Map.Entry<?, ?>> members,
      TypeAdapter adapter,
      IgnoredPathTree ignored,
      FieldVisitor visitor)
      throws IOException, ReflectiveOperationException {
    while (!visitor.isFull() && members.hasNext()) {
      Map.Entry<?, ?> member = members.next();
      String name = TypeAdapterRegistry.keyText(member.getKey());
      if (name != null) {
        IgnoredPathTree inside = adapter.ignoredInMember(ignored, name);
        visitChild(PathSegment.named(name), member.getValue(), inside, visitor);
      }
    }
  }

  private void visitChild(
      PathSegment segment, @Nullable Object child, IgnoredPathTree ignored, FieldVisitor visitor)
      throws IOException, ReflectiveOperationException {
    if (ignored != IgnoredPathTree.ALL && visitor.enter(segment)) {
      visitValue(child, ignored, visitor);
      visitor.leave();
    }
  }
}
