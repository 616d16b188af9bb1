package io.kafkadedup.internal.locate.object;

import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.Iterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How the objects of one class are read. By default, as they are and without members. */
interface TypeAdapter {
  /** What {@link #member} returns where there is none, as null is a member's value. */
  Object ABSENT = new Object();

  TypeAdapter IDENTITY = new TypeAdapter() {};

  /** The simpler object that this one stands for, or itself. */
  default @Nullable Object unwrap(Object object) throws ReflectiveOperationException {
    return object;
  }

  /** The member of that name. While {@code searching}, fields come before methods. */
  default @Nullable Object member(Object object, String name, boolean inSearch)
      throws ReflectiveOperationException {
    return ABSENT;
  }

  /** All members by name, or null if this is no map or struct. */
  default @Nullable Iterator<? extends Map.Entry<?, ?>> members(Object object)
      throws ReflectiveOperationException {
    return null;
  }

  /** Another name that {@link #member} knows for one of the {@link #members}, or null. */
  default @Nullable String alias(@Nullable String name) {
    return null;
  }

  /** The shape of a class that only stands for something simpler. */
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
