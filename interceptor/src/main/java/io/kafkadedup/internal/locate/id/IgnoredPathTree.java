package io.kafkadedup.internal.locate.id;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The paths of {@code ignore.fields} as a tree, which a hasher descends in step with the value. For
 * {@code meta.trace}, {@code forMember("meta").forMember("trace")} is {@link #ALL}, and any other
 * member of the root or of {@code meta} is {@link #NOTHING}.
 */
public final class IgnoredPathTree {
  /** Nothing at or below this node is ignored. Compared by identity. */
  public static final IgnoredPathTree NOTHING = new IgnoredPathTree();

  /** The whole value at this node is ignored. Compared by identity. */
  public static final IgnoredPathTree ALL = new IgnoredPathTree();

  private final Map<String, IgnoredPathTree> members = new HashMap<>();
  private final Map<Integer, IgnoredPathTree> elements = new HashMap<>();
  private IgnoredPathTree everyElement = this;

  private IgnoredPathTree() {}

  public static IgnoredPathTree of(List<PathSegment[]> paths) {
    return of(paths, 0);
  }

  private static IgnoredPathTree of(List<PathSegment[]> paths, int depth) {
    if (paths.isEmpty()) {
      return NOTHING;
    } else if (paths.stream().anyMatch(path -> path.length == depth)) {
      return ALL;
    }
    Map<String, List<PathSegment[]>> byName = new HashMap<>();
    Map<Integer, List<PathSegment[]>> byIndex = new HashMap<>();
    List<PathSegment[]> every = new ArrayList<>();
    for (PathSegment[] path : paths) {
      String name = path[depth].name();
      if (path[depth] == PathSegment.EVERY_ELEMENT) {
        every.add(path);
      } else if (name == null) {
        byIndex.computeIfAbsent(path[depth].index(), index -> new ArrayList<>()).add(path);
      } else {
        byName.computeIfAbsent(name, absent -> new ArrayList<>()).add(path);
      }
    }
    IgnoredPathTree node = new IgnoredPathTree();
    node.everyElement = of(every, depth + 1);
    byName.forEach((name, below) -> node.members.put(name, of(below, depth + 1)));
    byIndex.values().forEach(below -> below.addAll(every));
    byIndex.forEach((index, below) -> node.elements.put(index, of(below, depth + 1)));
    return node;
  }

  public IgnoredPathTree forMember(@Nullable String name) {
    return members.getOrDefault(name, NOTHING);
  }

  /**
   * The subtree for a list element. Pass -1 for an element of a set, which only {@code [*]}
   * matches.
   */
  public IgnoredPathTree forElement(int index) {
    return elements.isEmpty() ? everyElement : elements.getOrDefault(index, everyElement);
  }
}
