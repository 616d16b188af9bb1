package io.kafkadedup.internal.locate.object;

import org.jspecify.annotations.Nullable;

/**
 * Marks a value that the deserializer may have filled in for a field that was never sent, such as 0
 * in a Java {@code long} or a proto3 scalar. If it were taken as an id, all records without the
 * field would be duplicates of each other, so {@link ObjectHasher} refuses it as one.
 */
final class PossibleDefault {
  private final Object value;

  PossibleDefault(Object value) {
    this.value = value;
  }

  /** Marks the value of a Java primitive if it is that type's default. */
  static @Nullable Object ifZero(@Nullable Object primitive) {
    boolean zero =
        primitive instanceof Number
            ? ((Number) primitive).doubleValue() == 0
            : Boolean.FALSE.equals(primitive) || Character.valueOf('\0').equals(primitive);
    return zero && primitive != null ? new PossibleDefault(primitive) : primitive;
  }

  Object value() {
    return value;
  }
}
