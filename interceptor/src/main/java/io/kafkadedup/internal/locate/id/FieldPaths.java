package io.kafkadedup.internal.locate.id;

import java.util.ArrayList;
import java.util.List;

/** Collects the paths to a document's plain values, as far as a person would look for an id. */
public final class FieldPaths {
  private static final int DEEPEST = 8;
  private static final int MOST = 500;
  private static final int LONGEST_NAME = 100;

  private final List<PathSegment> path = new ArrayList<>();
  private final List<PathSegment[]> leaves = new ArrayList<>();
  private int visits;

  /**
   * Takes a step, unless it leads too far or nobody would type it. Of a list, one element will do.
   */
  public boolean enter(PathSegment step) {
    String name = step.name();
    boolean wanted = name == null ? step.index() == 0 : isTypable(name);
    return wanted && path.size() < DEEPEST && visits++ < MOST && path.add(step);
  }

  public void leave() {
    path.remove(path.size() - 1);
  }

  /** Notes that the steps taken lead to a plain value. */
  public void leaf() {
    if (!path.isEmpty()) {
      leaves.add(path.toArray(new PathSegment[0]));
    }
  }

  public List<PathSegment[]> leaves() {
    return leaves;
  }

  public static boolean isTypable(String name) {
    return !name.isEmpty()
        && name.length() <= LONGEST_NAME
        && name.chars().noneMatch(Character::isISOControl);
  }
}
