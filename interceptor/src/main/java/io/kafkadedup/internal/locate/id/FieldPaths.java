package io.kafkadedup.internal.locate.id;

import java.util.ArrayList;
import java.util.List;

/** Collects the paths to a document's plain values, as far as a person would look for an id. */
public final class FieldPaths {
  private static final int MAX_DEPTH = 8;
  private static final int MAX_VISITS = 500;
  private static final int MAX_NAME_LENGTH = 100;

  private final List<PathSegment> path = new ArrayList<>();
  private final List<PathSegment[]> leaves = new ArrayList<>();
  private int visits;

  /**
   * Takes a step, unless it leads too far or nobody would type it. Of a list, one element will do.
   */
  public boolean enter(PathSegment segment) {
    String name = segment.name();
    boolean wanted = name == null ? segment.index() == 0 : isListableName(name);
    return wanted && path.size() < MAX_DEPTH && visits++ < MAX_VISITS && path.add(segment);
  }

  public void leave() {
    path.remove(path.size() - 1);
  }

  /** Notes that the steps taken lead to a plain value. */
  public void addLeaf() {
    if (!path.isEmpty()) {
      leaves.add(path.toArray(new PathSegment[0]));
    }
  }

  public List<PathSegment[]> leaves() {
    return leaves;
  }

  public static boolean isListableName(String name) {
    return !name.isEmpty()
        && name.length() <= MAX_NAME_LENGTH
        && name.chars().noneMatch(Character::isISOControl);
  }
}
