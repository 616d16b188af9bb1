package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads an application class that extends a JDK collection such as {@code HashMap}, and has fields
 * of its own. Records that differ only in those fields would otherwise be taken for copies.
 */
final class ExtendedCollectionAdapter implements TypeAdapter {
  private final TypeAdapter entries;
  private final BeanAdapter bean;

  private ExtendedCollectionAdapter(TypeAdapter entries, BeanAdapter bean) {
    this.entries = entries;
    this.bean = bean;
  }

  /** Adds the own fields of a map or collection class, if it has any, to its adapter. */
  static TypeAdapter around(TypeAdapter entries, Class<?> type) {
    Class<?> base = type;
    while (!TypeAdapterRegistry.isFromJdk(base)) {
      base = base.getSuperclass();
    }
    // The fields of a class that extends Object or AbstractMap are how it stores its entries.
    return base == type || base == Object.class || Modifier.isAbstract(base.getModifiers())
        ? entries
        : new ExtendedCollectionAdapter(entries, new BeanAdapter(type));
  }

  @Override
  public @Nullable Object member(Object object, String name, boolean inSearch)
      throws ReflectiveOperationException {
    Object entry = entries.member(object, name, inSearch);
    if (entry != ABSENT) {
      return entry;
    }
    for (Map.Entry<?, ?> field : ownFields(object)) {
      if (name.equals(field.getKey()) || name.equals(alias((String) field.getKey()))) {
        return field.getValue();
      }
    }
    return ABSENT;
  }

  @Override
  public @Nullable Iterator<? extends Map.Entry<?, ?>> members(Object object)
      throws ReflectiveOperationException {
    return entries.members(object);
  }

  /** Most deserializers fill only the entries. A field that they leave unset is no content. */
  @Override
  public List<Map.Entry<?, ?>> ownFields(Object object) throws IllegalAccessException {
    List<Map.Entry<?, ?>> set = new ArrayList<>();
    for (BeanAdapter.FieldValue field : bean.fieldValues(object)) {
      Object value = field.getValue();
      if (field.isSerializable() && value != null && !(value instanceof PossibleDefault)) {
        set.add(field);
      }
    }
    return set;
  }

  @Override
  public @Nullable String alias(@Nullable String name) {
    return bean.alias(name);
  }
}
