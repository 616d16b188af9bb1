package io.kafkadedup.internal.locate;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.NullValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import jakarta.json.Json;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import org.openapitools.jackson.nullable.JsonNullable;
import org.openapitools.jackson.nullable.JsonNullableModule;

/** What each JSON library makes of a document, which is given with single quotes. */
final class Deserialized {
  private static final ObjectMapper JACKSON =
      new ObjectMapper().registerModule(new JsonNullableModule());

  /** As OpenAPI's generator writes a class with a nullable property. */
  public static final class Patch {
    public JsonNullable<String> id = JsonNullable.undefined();
  }

  private Deserialized() {}

  static <T> T jackson(String json, Class<T> type) {
    try {
      return JACKSON.readValue(Ids.json(json), type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Object jsonP(String json) {
    try (var reader = Json.createReader(new StringReader(Ids.json(json)))) {
      return reader.read();
    }
  }

  static Object kotlinx(String json) {
    return kotlinx.serialization.json.Json.Default.parseToJsonElement(Ids.json(json));
  }

  static Object orgJson(String json) {
    return new org.json.JSONTokener(Ids.json(json)).nextValue();
  }

  /** A Protobuf {@code Struct} whose one member {@code id} is this text, or JSON's null. */
  static Struct protobufStruct(String id) throws IOException {
    Value.Builder value =
        id == null
            ? Value.newBuilder().setNullValue(NullValue.NULL_VALUE)
            : Value.newBuilder().setStringValue(id);
    return Struct.parseFrom(
        Struct.newBuilder().putFields("id", value.build()).build().toByteArray());
  }
}
