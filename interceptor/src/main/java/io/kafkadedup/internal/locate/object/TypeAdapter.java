package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the objects of one class. An adapter may {@link #unwrap} an object to a simpler one, as an
 * {@code Optional} to its content, or expose its named {@link #members}, as for a map or bean. The
 * default methods do neither.
 */
interface TypeAdapter {
  /**
   * What {@link #member} returns if there is no such member. Null means a member whose value is
   * null.
   */
  Object ABSENT = new Object();

  /**
   * For objects that need no adapting, such as text and collections, and those that cannot be read.
   */
  TypeAdapter IDENTITY = new TypeAdapter() {};

  /** The simpler object that this one wraps, or the object itself. */
  default @Nullable Object unwrap(Object object) throws ReflectiveOperationException {
    return object;
  }

  /**
   * The value of the member with this name, or {@link #ABSENT}.
   *
   * @param inSearch whether this is a recursive search, in which {@link BeanAdapter} prefers fields
   *     to methods
   */
  default @Nullable Object member(Object object, String name, boolean inSearch)
      throws ReflectiveOperationException {
    return ABSENT;
  }

  /** All members by name, or null if this is no map or struct. */
  default @Nullable Iterator<? extends Map.Entry<?, ?>> members(Object object)
      throws ReflectiveOperationException {
    return null;
  }

  /** The fields that a map or collection has beside its entries. */
  default List<Map.Entry<?, ?>> ownFields(Object object) throws ReflectiveOperationException {
    return List.of();
  }

  /** The name of the object's class or schema, or null if it is plain data such as a map. */
  default @Nullable String typeName(Object object) throws ReflectiveOperationException {
    return null;
  }

  /** Whether the object is of a class that keeps only those of a record's fields that it maps. */
  default boolean dropsUnknownFields() {
    return false;
  }

  /** Another name that {@link #member} knows for one of the {@link #members}, or null. */
  default @Nullable String alias(@Nullable String name) {
    return null;
  }

  /** The ignored paths that lead into one of the {@link #members}, by either of its names. */
  default IgnoredPathTree ignoredInMember(IgnoredPathTree ignored, @Nullable Object key)
      throws ReflectiveOperationException {
    if (ignored == IgnoredPathTree.NOTHING) {
      return ignored;
    }
    String name = TypeAdapterRegistry.keyText(key);
    IgnoredPathTree inside = ignored.forMember(name);
    return inside == IgnoredPathTree.NOTHING ? ignored.forMember(alias(name)) : inside;
  }

  /** An adapter that only unwraps, and so can be written as a lambda. */
  interface WrapperAdapter extends TypeAdapter {
    @Override
    @Nullable Object unwrap(Object object) throws ReflectiveOperationException;
  }

  static TypeAdapter wrapper(WrapperAdapter wrapper) {
    return wrapper;
  }

  static Map.Entry<?, ?> entry(@Nullable Object name, @Nullable Object value) {
    return new SimpleImmutableEntry<>(name, value);
  }
}
