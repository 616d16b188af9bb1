package io.kafkadedup.internal.locate.object;

import static io.kafkadedup.internal.locate.object.ValueRole.FIELD;
import static io.kafkadedup.internal.locate.object.ValueRole.KEY;
import static io.kafkadedup.internal.locate.object.ValueRole.SUPPLIED;
import static io.kafkadedup.internal.locate.object.ValueRole.TOMBSTONE_KEY;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Marks a value that the deserializer may have filled in for a field that was never sent, such as 0
 * in a Java {@code long} or a proto3 scalar. If it were taken as an id, all records without the
 * field would be duplicates of each other. So it is never a record's id by itself, and an object
 * that holds it is an id only in the roles that its {@link DefaultKind} lists.
 */
final class PossibleDefault {
  /** Where a default comes from, with the roles beside a whole value that tolerate it. */
  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  enum DefaultKind {
    /** A primitive at 0. In a record's key, such as (order 7, line 0), it was most likely sent. */
    ZERO(KEY),

    /** The {@code nanos} of a Protobuf time on a whole second. */
    ZERO_NANOS(FIELD, KEY, SUPPLIED),

    /** The constant by which a Protobuf {@code Value} says null. */
    NULL_CONSTANT(FIELD, KEY, SUPPLIED, TOMBSTONE_KEY),

    /** A Connect field's default, or an Avro field's if it is text, an integer or a boolean. */
    PLAIN_DEFAULT,

    /**
     * Any other default of a schema. Supplied ids and tombstones' keys have always been stored with
     * it, and have to stay as they are.
     */
    OTHER_DEFAULT(SUPPLIED, TOMBSTONE_KEY);

    private final List<ValueRole> toleratedIn;

    DefaultKind(ValueRole... toleratedIn) {
      this.toleratedIn = List.of(toleratedIn);
    }
  }

  private final Object value;
  private final DefaultKind kind;

  PossibleDefault(Object value, DefaultKind kind) {
    this.value = value;
    this.kind = kind;
  }

  /** Marks the value of a Java primitive if it is that type's default. */
  static @Nullable Object ifZero(@Nullable Object primitive) {
    boolean zero =
        primitive instanceof Number
            ? ((Number) primitive).doubleValue() == 0
            : Boolean.FALSE.equals(primitive) || Character.valueOf('\0').equals(primitive);
    return zero && primitive != null ? new PossibleDefault(primitive, DefaultKind.ZERO) : primitive;
  }

  /** Like {@link TypeAdapterRegistry#unwrap}, but also takes off this mark. */
  static @Nullable Object unwrapped(@Nullable Object object) throws ReflectiveOperationException {
    Object inner = TypeAdapterRegistry.unwrap(object);
    return inner instanceof PossibleDefault ? unwrapped(((PossibleDefault) inner).value) : inner;
  }

  Object value() {
    return value;
  }

  boolean isToleratedIn(ValueRole role) {
    return role.isWholeValue() || kind.toleratedIn.contains(role);
  }
}
