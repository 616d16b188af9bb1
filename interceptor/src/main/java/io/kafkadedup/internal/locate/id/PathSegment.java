package io.kafkadedup.internal.locate.id;

import org.jspecify.annotations.Nullable;

/**
 * One segment of a path: a member's name or a list index. {@code items[0].sku} has three segments.
 */
public final class PathSegment {
  /** How many maps, lists and structs may lie inside one another. */
  public static final int MAX_DEPTH = 1000;

  /** The wildcard {@code [*]}, which only the paths of {@code ignore.fields} may contain. */
  public static final PathSegment EVERY_ELEMENT = new PathSegment(null, -1);

  private final @Nullable String name;
  private final int index;

  private PathSegment(@Nullable String name, int index) {
    this.name = name;
    this.index = index;
  }

  public static PathSegment named(String name) {
    return new PathSegment(name, -1);
  }

  public static PathSegment at(int index) {
    return new PathSegment(null, index);
  }

  /** The member's name, or null if this segment selects list elements. */
  public @Nullable String name() {
    return name;
  }

  /** The list index, or -1 for a name and for {@link #EVERY_ELEMENT}. */
  public int index() {
    return index;
  }
}
