package io.kafkadedup.internal.locate.id;

import java.util.ArrayList;
import java.util.List;

/**
 * Collects the paths to the scalar fields of a key or value, as candidates for {@code unique.key}.
 * Depth and number of fields are limited, so the list may be incomplete.
 */
public final class FieldPaths implements FieldVisitor {
  private static final int MAX_DEPTH = 8;
  private static final int MAX_VISITS = 500;
  private static final int MAX_NAME_LENGTH = 100;

  private final List<PathSegment> path = new ArrayList<>();
  private final List<PathSegment[]> leaves = new ArrayList<>();
  private int visits;

  /**
   * Appends a segment to the current path. Returns false, and the caller must skip that child, if a
   * limit is reached, the name is not {@link #isListableName listable}, or the child is a list
   * element other than the first.
   */
  @Override
  public boolean enter(PathSegment segment) {
    String name = segment.name();
    boolean wanted = name == null ? segment.index() == 0 : isListableName(name);
    return wanted && path.size() < MAX_DEPTH && visits++ < MAX_VISITS && path.add(segment);
  }

  @Override
  public void leave() {
    path.remove(path.size() - 1);
  }

  @Override
  public void onScalar(ScalarReader scalar) {
    if (!path.isEmpty()) {
      leaves.add(path.toArray(new PathSegment[0]));
    }
  }

  public List<PathSegment[]> leaves() {
    return leaves;
  }

  /** Whether someone could reasonably write this name in a {@code unique.key}. */
  public static boolean isListableName(String name) {
    return !name.isEmpty()
        && name.length() <= MAX_NAME_LENGTH
        && name.chars().noneMatch(Character::isISOControl);
  }
}
