package io.kafkadedup.internal.locate.object;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says what a value's digest cannot cover, for warnings. */
public final class ValueTypes {
  private ValueTypes() {}

  /**
   * The class of a value, or of its first element, if a deserializer fills in only the fields that
   * the class maps. Null for text, maps, trees and all else that keeps every field of a record.
   */
  public static @Nullable String mappedClass(@Nullable Object value) {
    try {
      Object unwrapped = TypeAdapterRegistry.unwrap(value);
      if (unwrapped instanceof List && !((List<?>) unwrapped).isEmpty()) {
        unwrapped = TypeAdapterRegistry.unwrap(((List<?>) unwrapped).get(0));
      }
      return unwrapped != null && TypeAdapterRegistry.of(unwrapped).dropsUnknownFields()
          ? unwrapped.getClass().getName()
          : null;
    } catch (ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }

  /** The name of a value's class or schema, if it has one that is no part of its digest. */
  public static @Nullable String uncountedType(@Nullable Object value) {
    try {
      Object unwrapped = TypeAdapterRegistry.unwrap(value);
      if (unwrapped == null || ObjectSearch.isScalar(unwrapped)) {
        return null;
      }
      TypeAdapter adapter = TypeAdapterRegistry.of(unwrapped);
      return adapter instanceof BeanAdapter && ((BeanAdapter) adapter).classAlwaysCounts()
          ? null
          : adapter.typeName(unwrapped);
    } catch (ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }
}
