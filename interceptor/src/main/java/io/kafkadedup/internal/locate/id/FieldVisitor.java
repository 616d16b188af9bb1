package io.kafkadedup.internal.locate.id;

import java.io.IOException;

/** Is led through the fields of a key or value, depth first, whatever its format. */
public interface FieldVisitor {
  /** Moves to a member or element. If it returns false, that one is skipped, and not left. */
  boolean enter(PathSegment segment);

  void leave();

  /** Whether it will enter nothing more, so that a long collection need not be read to its end. */
  default boolean isFull() {
    return false;
  }

  /** The current path leads to a scalar, or to text that is not whole JSON. */
  void onScalar(ScalarReader scalar) throws IOException, ReflectiveOperationException;

  /** The current path leads to an object of this class or schema. Its members come next. */
  default void onType(String name) {}

  /** Digests a scalar for a visitor that needs it. Valid only during {@link #onScalar}. */
  interface ScalarReader {
    LookupStatus digestInto(ValueDigest digest) throws IOException, ReflectiveOperationException;
  }
}
