package io.kafkadedup.internal.locate.id;

import org.jspecify.annotations.Nullable;

/** One step of a path: to a named member, or to an element of a list. */
public final class PathSegment {
  /** How many maps, lists and structs may lie inside one another. */
  public static final int MAX_DEPTH = 1000;

  /** To every element of a list. Only the paths of {@code ignore.fields} have it. */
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

  /** Null for a step to an element. */
  public @Nullable String name() {
    return name;
  }

  /** -1 for a step to a member, and for {@link #EVERY_ELEMENT}. */
  public int index() {
    return index;
  }
}
