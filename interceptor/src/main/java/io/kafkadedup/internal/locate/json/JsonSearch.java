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
  private final List<PathSegment> trail = new ArrayList<>();

  private int shortest = Integer.MAX_VALUE;

  JsonSearch(JsonFinder finder, JsonReader reader, PathSegment[] path) {
    this.finder = finder;
    this.reader = reader;
    this.path = path;
  }

  /** The whole path to that place, in the document that {@code token} starts, or null. */
  PathSegment @Nullable [] visit(JsonToken token) throws IOException {
    if (trail.size() > shortest) {
      reader.skip(token);
      return null;
    }
    if (trailEndsWith(path.length)) {
      reader.skip(token);
      return match(path.length);
    }
    if (token == JsonToken.VALUE_STRING) {
      return inString();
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

  private PathSegment @Nullable [] visit(PathSegment step, JsonToken token) throws IOException {
    trail.add(step);
    PathSegment[] found = visit(token);
    trail.remove(trail.size() - 1);
    return found;
  }

  /** A string is opened only where the path leads into it. */
  private PathSegment @Nullable [] inString() throws IOException {
    JsonSource embedded = null;
    for (int taken = path.length - 1; taken > 0; taken--) {
      if (trailEndsWith(taken)) {
        embedded = embedded == null ? reader.embedded() : embedded;
        if (embedded == null) {
          return null;
        }
        if (finder.follow(embedded, path, taken) != LookupStatus.ABSENT) {
          return match(taken);
        }
      }
    }
    return null;
  }

  private boolean trailEndsWith(int steps) {
    int start = trail.size() - steps;
    for (int i = steps - 1; start >= 0 && i >= 0; i--) {
      PathSegment step = trail.get(start + i);
      if (step.index() != path[i].index() || !Objects.equals(step.name(), path[i].name())) {
        return false;
      }
    }
    return start >= 0;
  }

  private PathSegment[] match(int taken) {
    PathSegment[] whole = trail.toArray(new PathSegment[trail.size() - taken + path.length]);
    System.arraycopy(path, taken, whole, trail.size(), path.length - taken);
    shortest = Math.min(shortest, whole.length);
    return whole;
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
    String earlierName = earlier[trail.size()].name();
    String laterName = later[trail.size()].name();
    return earlierName != null && laterName != null && laterName.compareTo(earlierName) < 0
        ? later
        : earlier;
  }
}
