package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.locate.object.ValueTypes;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Notices when objects that are ids as a whole come in two types that do not count in the id. An
 * Avro record {@code Cancelled(7)} is then taken for a copy of {@code Paid(7)}. Thread-safe.
 */
public final class SecondTypeDetector {
  private final AtomicReference<@Nullable String> firstType = new AtomicReference<>();
  private final AtomicBoolean found = new AtomicBoolean();

  /** Returns "A and B" for the first object of a second type, and otherwise null. */
  public @Nullable String check(@Nullable Object object) {
    String type = found.get() ? null : ValueTypes.uncountedType(object);
    if (type == null || type.equals(firstType.get()) || firstType.compareAndSet(null, type)) {
      return null;
    }
    String first = firstType.get();
    return !type.equals(first) && found.compareAndSet(false, true) ? first + " and " + type : null;
  }
}
