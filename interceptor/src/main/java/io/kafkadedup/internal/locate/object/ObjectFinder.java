package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.NumberNormalizer;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import io.kafkadedup.internal.locate.json.JsonFinder;
import io.kafkadedup.internal.locate.json.JsonHasher;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Digests what a path leads to in a key or value of any type. For one thread at a time. */
public final class ObjectFinder {
  private final ValueDigest digest;
  private final JsonFinder json;
  private final NumberNormalizer literals;
  private @Nullable JsonHasher documents;

  public ObjectFinder(ValueDigest digest) {
    this.digest = digest;
    this.literals = new NumberNormalizer(digest);
    this.json = new JsonFinder(digest);
  }

  /** Digests an object that is itself the id. */
  public LookupStatus id(@Nullable Object id) throws ReflectiveOperationException {
    return id instanceof byte[]
        ? digest.ofBytes((byte[]) id, 0, ((byte[]) id).length)
        : new ObjectHasher(digest, false).of(id, 0);
  }

  /** Digests all of a record's value. */
  public LookupStatus wholeValue(@Nullable Object value) throws ReflectiveOperationException {
    return new ObjectHasher(digest, true).of(value, 0);
  }

  /** Digests a record's value by its content, less what is omitted. */
  public LookupStatus content(@Nullable Object value, IgnoredPathTree omitted)
      throws ReflectiveOperationException {
    if (documents == null) {
      documents = new JsonHasher(digest, literals);
    }
    Object plain = VertxAdapter.open(TypeAdapterRegistry.plain(value));
    if (plain != null && JsonFinder.reads(plain)) {
      return documents.of(plain, omitted);
    }
    return plain instanceof Number
        ? LookupStatus.NOT_JSON
        : new ObjectHasher(digest, literals, documents).of(plain, omitted, 0);
  }

  /** Follows the path from the top, or if {@code recursive}, from as near the top as it can. */
  public LookupStatus find(@Nullable Object root, PathSegment[] path, boolean recursive)
      throws ReflectiveOperationException {
    Object plain = VertxAdapter.open(TypeAdapterRegistry.plain(root), path[0]);
    if (plain == null) {
      return LookupStatus.ABSENT;
    } else if (JsonFinder.reads(plain)) {
      return json.find(plain, path, 0, recursive);
    }
    LookupStatus finding = follow(plain, path, 0, recursive);
    return finding == LookupStatus.ABSENT && recursive ? search(plain, path) : finding;
  }

  private LookupStatus search(Object root, PathSegment[] path) throws ReflectiveOperationException {
    ObjectSearch search = new ObjectSearch(root);
    for (int depth = 1; depth + path.length <= PathSegment.MAX_DEPTH; depth++) {
      List<Object> level = search.nextLevel();
      if (level.isEmpty()) {
        return LookupStatus.ABSENT;
      }
      for (Object start : level) {
        LookupStatus finding = follow(start, path, depth, true);
        if (finding != LookupStatus.ABSENT) {
          return finding;
        }
      }
    }
    return LookupStatus.TOO_DEEP;
  }

  private LookupStatus follow(Object start, PathSegment[] path, int depth, boolean searching)
      throws ReflectiveOperationException {
    Object current = take(start, path[0], searching);
    for (int i = 1; i < path.length && current != TypeAdapter.ABSENT; i++) {
      Object plain = VertxAdapter.open(TypeAdapterRegistry.plain(current), path[i]);
      if (plain == null) {
        return LookupStatus.ABSENT;
      } else if (JsonFinder.reads(plain)) {
        return json.find(plain, path, i, false);
      }
      current = take(plain, path[i], searching);
    }
    if (current instanceof String) {
      return digest.ofText((String) current);
    }
    return current == TypeAdapter.ABSENT
        ? LookupStatus.ABSENT
        : new ObjectHasher(digest, false).of(current, depth + path.length);
  }

  private static @Nullable Object take(Object from, PathSegment step, boolean searching)
      throws ReflectiveOperationException {
    String name = step.name();
    if (name != null) {
      return TypeAdapterRegistry.of(from).member(from, name, searching);
    }
    return from instanceof List && step.index() < ((List<?>) from).size()
        ? ((List<?>) from).get(step.index())
        : TypeAdapter.ABSENT;
  }
}
