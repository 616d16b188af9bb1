package io.kafkadedup.internal.locate.object;

import io.kafkadedup.internal.locate.object.PossibleDefault.DefaultKind;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a Protobuf message, generated or dynamic, by the field names in its .proto file. */
final class ProtobufAdapter implements TypeAdapter {
  private static final List<String> NANOS_FIELDS =
      List.of("google.protobuf.Timestamp.nanos", "google.protobuf.Duration.nanos");

  private final Method descriptor;
  private final Method has;
  private final Method get;
  private final Method setFields;
  private final Method unknownFields;
  private final Method unknownBytes;
  private final Method unknownSize;
  private final Method fieldByName;
  private final Method fields;
  private final Method isExtendable;
  private final Method name;
  private final Method fullName;
  private final Method messageName;
  private final Method type;
  private final Method isRepeated;
  private final Method isMap;
  private final Method isExtension;
  private final Method oneOf;
  private final @Nullable Method hasPresence;

  private ProtobufAdapter(Class<?> api) throws NoSuchMethodException {
    descriptor = api.getMethod("getDescriptorForType");
    fieldByName = descriptor.getReturnType().getMethod("findFieldByName", String.class);
    fields = descriptor.getReturnType().getMethod("getFields");
    isExtendable = descriptor.getReturnType().getMethod("isExtendable");
    messageName = descriptor.getReturnType().getMethod("getFullName");
    Class<?> field = fieldByName.getReturnType();
    has = api.getMethod("hasField", field);
    get = api.getMethod("getField", field);
    setFields = api.getMethod("getAllFields");
    unknownFields = api.getMethod("getUnknownFields");
    unknownBytes = unknownFields.getReturnType().getMethod("toByteString");
    unknownSize = unknownFields.getReturnType().getMethod("getSerializedSize");
    name = field.getMethod("getName");
    fullName = field.getMethod("getFullName");
    type = field.getMethod("getType");
    isRepeated = field.getMethod("isRepeated");
    isMap = field.getMethod("isMapField");
    isExtension = field.getMethod("isExtension");
    oneOf = field.getMethod("getContainingOneof");
    hasPresence = Supertypes.optionalMethod(field, "hasPresence");
  }

  /**
   * The adapter for a Protobuf message, {@code ByteString} or enum value descriptor; null for other
   * types.
   */
  static @Nullable TypeAdapter of(Class<?> type) throws NoSuchMethodException {
    Class<?> message = Supertypes.find(type, ".protobuf.MessageOrBuilder");
    if (message != null) {
      return new ProtobufAdapter(message);
    }
    TypeAdapter bytes =
        Supertypes.unwrappingAdapter(type, ".protobuf.ByteString", "asReadOnlyByteBuffer");
    return bytes != null
        ? bytes
        : Supertypes.unwrappingAdapter(
            type, ".protobuf.Descriptors$EnumValueDescriptor", "getName");
  }

  @Override
  public @Nullable Object member(Object message, String name, boolean inSearch)
      throws ReflectiveOperationException {
    Object field = fieldByName.invoke(descriptor.invoke(message), name);
    return field == null ? ABSENT : read(message, field);
  }

  @Override
  public Iterator<Map.Entry<?, ?>> members(Object message) throws ReflectiveOperationException {
    List<Map.Entry<?, ?>> members = new ArrayList<>();
    Object messageType = descriptor.invoke(message);
    for (Object field : (List<?>) fields.invoke(messageType)) {
      Object value = read(message, field);
      if (value != null) {
        members.add(TypeAdapter.entry(name.invoke(field), value));
      }
    }
    if ((boolean) isExtendable.invoke(messageType)) {
      for (Object field : ((Map<?, ?>) setFields.invoke(message)).keySet()) {
        if ((boolean) isExtension.invoke(field)) {
          members.add(TypeAdapter.entry(fullName.invoke(field), read(message, field)));
        }
      }
    }
    // Two messages from a producer with a newer schema may differ only in fields that this consumer
    // does not know. Hash those too, or the second would be dropped as a duplicate.
    Object unknown = unknownFields.invoke(message);
    if ((int) unknownSize.invoke(unknown) > 0) {
      members.add(TypeAdapter.entry(null, unknownBytes.invoke(unknown)));
    }
    return members.iterator();
  }

  private @Nullable Object read(Object message, Object field) throws ReflectiveOperationException {
    if ((boolean) isRepeated.invoke(field)) {
      List<?> elements = (List<?>) get.invoke(message, field);
      return (boolean) isMap.invoke(field)
          ? map(elements)
          : new ListView(elements.size(), index -> unsigned(elements.get(index), field));
    } else if ((boolean) has.invoke(message, field)) {
      Object value = unsigned(get.invoke(message, field), field);
      return fullName.invoke(field).equals("google.protobuf.Value.null_value")
          ? new PossibleDefault(value, DefaultKind.NULL_CONSTANT)
          : value;
    }
    // If the field tracks presence, it was not sent, and counts as null. A plain proto3 scalar
    // looks the same whether it was 0 or never set, so its value is a possible default.
    if (tracksPresence(field)) {
      return null;
    }
    boolean isNanos = NANOS_FIELDS.contains((String) fullName.invoke(field));
    return new PossibleDefault(
        get.invoke(message, field), isNanos ? DefaultKind.ZERO_NANOS : DefaultKind.ZERO);
  }

  @Override
  public String typeName(Object message) throws ReflectiveOperationException {
    return (String) messageName.invoke(descriptor.invoke(message));
  }

  private boolean tracksPresence(Object field) throws ReflectiveOperationException {
    return hasPresence != null
        ? (boolean) hasPresence.invoke(field)
        : oneOf.invoke(field) != null || typeOf(field).equals("MESSAGE");
  }

  private Map<Object, Object> map(List<?> entries) throws ReflectiveOperationException {
    Map<Object, Object> map = new HashMap<>();
    for (Object entry : entries) {
      map.put(mapEntryField(entry, "key"), mapEntryField(entry, "value"));
    }
    return map;
  }

  private Object mapEntryField(Object entry, String which) throws ReflectiveOperationException {
    Object field = fieldByName.invoke(descriptor.invoke(entry), which);
    return unsigned(get.invoke(entry, field), field);
  }

  /** Java holds the upper half of an unsigned type's range as negative numbers. */
  private Object unsigned(Object value, Object field) throws ReflectiveOperationException {
    if (!(value instanceof Number) || ((Number) value).longValue() >= 0) {
      return value;
    }
    switch (typeOf(field)) {
      case "UINT32":
      case "FIXED32":
        return Integer.toUnsignedLong((int) value);
      case "UINT64":
      case "FIXED64":
        return new LiteralText(Long.toUnsignedString((long) value));
      default:
        return value;
    }
  }

  private String typeOf(Object field) throws ReflectiveOperationException {
    return ((Enum<?>) type.invoke(field)).name();
  }
}
