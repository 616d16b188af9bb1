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

/**
 * Finds a part of an id in a key or value of any type, and leaves its digest in the {@link
 * ValueDigest} that was passed to the constructor. A path may run through objects and on into JSON:
 * {@code body.id} works for a bean whose {@code body} is a JSON string. Not thread-safe.
 */
public final class ObjectFinder {
  private final ValueDigest digest;
  private final JsonFinder json;
  private final NumberNormalizer numberNormalizer;
  private @Nullable JsonHasher jsonHasher;

  public ObjectFinder(ValueDigest digest) {
    this.digest = digest;
    this.numberNormalizer = new NumberNormalizer(digest);
    this.json = new JsonFinder(digest);
  }

  /** Digests an object that is itself the id. */
  public LookupStatus id(@Nullable Object id) throws ReflectiveOperationException {
    return id instanceof byte[]
        ? digest.ofBytes((byte[]) id, 0, ((byte[]) id).length)
        : whole(id, ValueRole.FIELD);
  }

  /** Digests a whole key, value or supplied id. Text and bytes are hashed as they are. */
  public LookupStatus whole(@Nullable Object object, ValueRole role)
      throws ReflectiveOperationException {
    return new ObjectHasher(digest, role).of(object, 0);
  }

  /**
   * Digests a value for {@code record:content}, without the {@code ignored} fields. Text and bytes
   * are parsed as JSON.
   */
  public LookupStatus content(@Nullable Object value, IgnoredPathTree ignored)
      throws ReflectiveOperationException {
    if (jsonHasher == null) {
      jsonHasher = new JsonHasher(digest, numberNormalizer);
    }
    Object unwrapped = JsonContainer.toDigest(TypeAdapterRegistry.unwrap(value), ValueRole.CONTENT);
    if (unwrapped != null && JsonFinder.isTextOrBytes(unwrapped)) {
      return jsonHasher.of(unwrapped, ignored);
    }
    return unwrapped instanceof Number
        ? LookupStatus.NOT_JSON
        : new ObjectHasher(digest, numberNormalizer, jsonHasher).of(unwrapped, ignored, 0);
  }

  /**
   * Follows the path from the top level, and digests the value there. If the path is absent and
   * {@code recursive} is set, takes its shallowest occurrence at any depth instead.
   */
  public LookupStatus find(@Nullable Object root, PathSegment[] path, boolean recursive)
      throws ReflectiveOperationException {
    Object unwrapped = JsonContainer.contentOf(TypeAdapterRegistry.unwrap(root), path[0]);
    if (unwrapped == null) {
      return LookupStatus.ABSENT;
    } else if (JsonFinder.isTextOrBytes(unwrapped)) {
      return json.find(unwrapped, path, 0, recursive);
    }
    LookupStatus status = follow(unwrapped, path, 0, recursive);
    return status == LookupStatus.ABSENT && recursive ? search(unwrapped, path) : status;
  }

  private LookupStatus search(Object root, PathSegment[] path) throws ReflectiveOperationException {
    ObjectSearch search = new ObjectSearch(root);
    for (int depth = 1; depth + path.length <= PathSegment.MAX_DEPTH; depth++) {
      List<Object> level = search.nextLevel();
      if (level.isEmpty()) {
        return LookupStatus.ABSENT;
      }
      for (Object start : level) {
        LookupStatus status =
            start instanceof PossibleDefault
                ? searchDefault((PossibleDefault) start, path)
                : follow(start, path, depth, true);
        // The shallowest occurrence decides, even if it is null or unreadable. A deeper field of
        // the same name may identify something else, such as the customer, and different records
        // that share it would be dropped.
        if (status != LookupStatus.ABSENT) {
          return status;
        }
      }
    }
    return LookupStatus.TOO_DEEP;
  }

  private LookupStatus searchDefault(PossibleDefault marked, PathSegment[] path)
      throws ReflectiveOperationException {
    Object value = PossibleDefault.unwrapped(marked);
    return value == null
            || ObjectSearch.isScalar(value)
            || find(value, path, true) == LookupStatus.ABSENT
        ? LookupStatus.ABSENT
        : LookupStatus.DEFAULT;
  }

  private LookupStatus follow(Object start, PathSegment[] path, int depth, boolean inSearch)
      throws ReflectiveOperationException {
    Object current = child(start, path[0], inSearch);
    for (int i = 1; i < path.length && current != TypeAdapter.ABSENT; i++) {
      Object unwrapped = JsonContainer.contentOf(TypeAdapterRegistry.unwrap(current), path[i]);
      if (unwrapped == null) {
        return LookupStatus.ABSENT;
      } else if (unwrapped instanceof PossibleDefault && !ObjectSearch.isScalar(unwrapped)) {
        // The path leads into a default, such as a record that Avro filled in. All that is in it
        // is shared by every record that lacks it, so there is no id.
        return LookupStatus.DEFAULT;
      } else if (JsonFinder.isTextOrBytes(unwrapped)) {
        return json.find(unwrapped, path, i, false);
      }
      current = child(unwrapped, path[i], inSearch);
    }
    if (current instanceof String) {
      return digest.ofText((String) current);
    }
    return current == TypeAdapter.ABSENT
        ? LookupStatus.ABSENT
        : new ObjectHasher(digest, ValueRole.FIELD).of(current, depth + path.length);
  }

  private static @Nullable Object child(Object from, PathSegment segment, boolean inSearch)
      throws ReflectiveOperationException {
    String name = segment.name();
    if (name != null) {
      return TypeAdapterRegistry.of(from).member(from, name, inSearch);
    }
    return from instanceof List && segment.index() < ((List<?>) from).size()
        ? ((List<?>) from).get(segment.index())
        : TypeAdapter.ABSENT;
  }
}
