package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import io.kafkadedup.internal.locate.id.PathSegment;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A parsed {@code ignore.fields}: the paths that {@code record:content} and the check for conflicts
 * leave out.
 */
public final class IgnoredFields {
  public static final IgnoredFields NONE = new IgnoredFields(List.of());

  private final List<PathSegment[]> paths;

  private IgnoredFields(List<PathSegment[]> paths) {
    this.paths = paths;
  }

  /** Parses the setting, or throws {@link IllegalArgumentException} saying what is accepted. */
  public static IgnoredFields parse(String text) {
    return new IgnoredFields(UniqueKeyParser.ignoredPaths(text));
  }

  IgnoredPathTree toTree() {
    return IgnoredPathTree.of(paths);
  }

  public boolean isEmpty() {
    return paths.isEmpty();
  }

  /** The normalized form. It is hashed into stored fingerprints, so it can never change. */
  @Override
  public String toString() {
    return paths.stream()
        .map(KeyPart::formatPath)
        .sorted()
        .distinct()
        .collect(Collectors.joining(","));
  }
}
