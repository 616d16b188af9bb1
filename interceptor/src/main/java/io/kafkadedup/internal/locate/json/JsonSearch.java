package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonToken;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the shallowest place in a document that a path leads to, from whatever start. */
final class JsonSearch {
  private final JsonFinder finder;
  private final JsonReader reader;
  private final PathSegment[] path;

  /** The steps from the top of the document to the value in hand. */
  private final List<PathSegment> currentPath = new ArrayList<>();

  private int shortestMatchLength = Integer.MAX_VALUE;

  JsonSearch(JsonFinder finder, JsonReader reader, PathSegment[] path) {
    this.finder = finder;
    this.reader = reader;
    this.path = path;
  }

  /** The whole path to that place, in the document that {@code token} starts, or null. */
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

  /** A string is opened only where the path leads into it. */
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

  /** Of two equally deep, the one under the lesser name or the earlier element. */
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
