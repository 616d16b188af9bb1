package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonToken;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Implements {@code field.search.strategy=recursive} for one JSON document: finds the shallowest
 * occurrence of a path, starting at any depth. For the path {@code id} in <code>
 * {"a":{"b":{"id":1}},"c":{"id":2}}</code> the result is {@code c.id}, which {@link JsonFinder}
 * then follows in a second pass.
 */
final class JsonSearch {
  private final JsonFinder finder;
  private final JsonReader reader;
  private final PathSegment[] path;

  /** The path from the top of the document to the value being visited. */
  private final List<PathSegment> currentPath = new ArrayList<>();

  private int shortestMatchLength = Integer.MAX_VALUE;

  JsonSearch(JsonFinder finder, JsonReader reader, PathSegment[] path) {
    this.finder = finder;
    this.reader = reader;
    this.path = path;
  }

  /** Returns the full path of the best match in the value that {@code token} starts, or null. */
  PathSegment @Nullable [] visit(JsonToken token) throws IOException {
    if (currentPath.size() > shortestMatchLength) {
      reader.skip(token);
      return null;
    }
    if (currentPathEndsWith(path.length)) {
      reader.skip(token);
      return recordMatch(path.length);
    }
    if (token == JsonToken.VALUE_STRING) {
      return searchString();
    }
    PathSegment[] best = null;
    if (token == JsonToken.START_OBJECT) {
      for (String name; (name = reader.nextName()) != null; ) {
        best = better(best, visit(PathSegment.named(name), reader.next()));
      }
    } else if (token == JsonToken.START_ARRAY) {
      int index = 0;
      for (JsonToken element; (element = reader.next()) != JsonToken.END_ARRAY; ) {
        best = better(best, visit(PathSegment.at(index++), element));
      }
    }
    return best;
  }

  private PathSegment @Nullable [] visit(PathSegment segment, JsonToken token) throws IOException {
    currentPath.add(segment);
    PathSegment[] found = visit(token);
    currentPath.remove(currentPath.size() - 1);
    return found;
  }

  /**
   * Looks for the rest of the path in a document embedded in the current string. That is done only
   * if the path's first segments lead to this string, as those of {@code body.id} lead to {@code
   * body}; other strings are never parsed.
   */
  private PathSegment @Nullable [] searchString() throws IOException {
    JsonSource embedded = null;
    for (int matched = path.length - 1; matched > 0; matched--) {
      if (currentPathEndsWith(matched)) {
        embedded = embedded == null ? reader.embedded() : embedded;
        if (embedded == null) {
          return null;
        }
        if (finder.follow(embedded, path, matched) != LookupStatus.ABSENT) {
          return recordMatch(matched);
        }
      }
    }
    return null;
  }

  private boolean currentPathEndsWith(int segmentCount) {
    int start = currentPath.size() - segmentCount;
    for (int i = segmentCount - 1; start >= 0 && i >= 0; i--) {
      PathSegment segment = currentPath.get(start + i);
      if (segment.index() != path[i].index() || !Objects.equals(segment.name(), path[i].name())) {
        return false;
      }
    }
    return start >= 0;
  }

  private PathSegment[] recordMatch(int matched) {
    PathSegment[] fullPath =
        currentPath.toArray(new PathSegment[currentPath.size() - matched + path.length]);
    System.arraycopy(path, matched, fullPath, currentPath.size(), path.length - matched);
    shortestMatchLength = Math.min(shortestMatchLength, fullPath.length);
    return fullPath;
  }

  /**
   * Chooses the shallower of two matches. Between equally deep ones it takes the name that sorts
   * first, or the earlier array element. The order of members must play no part, or two copies of a
   * record that were serialized in different orders would get different ids.
   */
  private PathSegment @Nullable [] better(
      PathSegment @Nullable [] earlier, PathSegment @Nullable [] later) {
    if (earlier == null || later == null) {
      return earlier == null ? later : earlier;
    }
    if (earlier.length != later.length) {
      return earlier.length < later.length ? earlier : later;
    }
    String earlierName = earlier[currentPath.size()].name();
    String laterName = later[currentPath.size()].name();
    return earlierName != null && laterName != null && laterName.compareTo(earlierName) < 0
        ? later
        : earlier;
  }
}
