package io.kafkadedup.internal.locate.object;

import org.jspecify.annotations.Nullable;

/** A member's value that the deserializer may have filled in for one that was never sent. */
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
