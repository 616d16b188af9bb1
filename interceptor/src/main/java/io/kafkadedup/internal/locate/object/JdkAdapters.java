package io.kafkadedup.internal.locate.object;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.net.URL;
import java.nio.CharBuffer;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.Collection;
import java.util.Currency;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The adapters for JDK types, their subclasses, and Kafka's {@code Bytes}. Most of them unwrap a
 * value to what its JSON would most likely have, such as an enum to its name or a {@code UUID} to
 * its text, so that the id does not depend on the Java type.
 */
final class JdkAdapters {
  /** Types whose {@code toString} is their complete value. */
  private static final List<Class<?>> TEXT_TYPES =
      List.of(
          UUID.class,
          Character.class,
          URI.class,
          URL.class,
          Currency.class,
          Locale.class,
          ZoneId.class,
          TemporalAccessor.class,
          TemporalAmount.class);

  /** Types that unwrap to {@link LiteralText}. */
  private static final List<Class<?>> LITERAL_TYPES =
      List.of(
          Boolean.class,
          Byte.class,
          Short.class,
          BigInteger.class,
          AtomicInteger.class,
          AtomicLong.class);

  private static final int MAX_PLAIN_SCALE = 1000;

  private JdkAdapters() {}

  static @Nullable TypeAdapter of(Class<?> type) {
    if (Map.class.isAssignableFrom(type)) {
      return ExtendedCollectionAdapter.around(new MapAdapter(), type);
    } else if (Collection.class.isAssignableFrom(type)) {
      return ExtendedCollectionAdapter.around(TypeAdapter.IDENTITY, type);
    } else if (type == UnionBranch.class) {
      return UnionBranch.ADAPTER;
    } else if (CharSequence.class.isAssignableFrom(type)
        || type == byte[].class
        || type == PossibleDefault.class) {
      return TypeAdapter.IDENTITY;
    } else if (type == Bytes.class) {
      return TypeAdapter.wrapper(bytes -> ((Bytes) bytes).get());
    } else if (type == char[].class) {
      return TypeAdapter.wrapper(chars -> CharBuffer.wrap((char[]) chars));
    } else if (type.isArray()) {
      return TypeAdapter.wrapper(
          array -> new ListView(Array.getLength(array), i -> Array.get(array, i)));
    } else if (Enum.class.isAssignableFrom(type)) {
      return TypeAdapter.wrapper(constant -> ((Enum<?>) constant).name());
    } else if (BigDecimal.class.isAssignableFrom(type)) {
      return TypeAdapter.wrapper(decimal -> new LiteralText(text((BigDecimal) decimal)));
    } else if (Date.class.isAssignableFrom(type)) {
      return TypeAdapter.wrapper(date -> instant((Date) date));
    } else if (TypeAdapterRegistry.isFromJdk(type)
        && LITERAL_TYPES.stream().anyMatch(t -> t.isAssignableFrom(type))) {
      return TypeAdapter.wrapper(LiteralText::new);
    } else if (TypeAdapterRegistry.isFromJdk(type)
        && TEXT_TYPES.stream().anyMatch(t -> t.isAssignableFrom(type))) {
      return TypeAdapter.wrapper(Object::toString);
    }
    return optional(type);
  }

  private static @Nullable TypeAdapter optional(Class<?> type) {
    if (type == Optional.class) {
      return TypeAdapter.wrapper(o -> ((Optional<?>) o).orElse(null));
    } else if (type == OptionalLong.class) {
      return TypeAdapter.wrapper(o -> ((OptionalLong) o).stream().boxed().findAny());
    } else if (type == OptionalInt.class) {
      return TypeAdapter.wrapper(o -> ((OptionalInt) o).stream().boxed().findAny());
    } else if (type == OptionalDouble.class) {
      return TypeAdapter.wrapper(o -> ((OptionalDouble) o).stream().boxed().findAny());
    }
    return null;
  }

  /**
   * A decimal's text as JSON would most likely have it. An extreme scale keeps its exponent,
   * because {@code 1e-999999999} written out would take a gigabyte.
   */
  private static String text(BigDecimal decimal) {
    int scale = decimal.scale();
    return scale >= 0 && scale <= MAX_PLAIN_SCALE ? decimal.toPlainString() : decimal.toString();
  }

  @SuppressWarnings("JavaUtilDate")
  private static Instant instant(Date date) {
    try {
      return date.toInstant();
    } catch (UnsupportedOperationException e) {
      // java.sql.Date and Time do not support toInstant(). It is still tried first, because
      // getTime() would lose the nanoseconds of a Timestamp.
      return Instant.ofEpochMilli(date.getTime());
    }
  }
}
