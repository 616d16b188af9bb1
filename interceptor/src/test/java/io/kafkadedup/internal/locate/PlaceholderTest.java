package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Deserialized.*;
import static io.kafkadedup.internal.locate.Ids.*;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.locate.Deserialized.Patch;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What producers and deserializers put where an id is missing. */
class PlaceholderTest {
  enum Presence {
    ABSENT,
    PRESENT
  }

  record Wrapper(Presence presence, String value) {}

  record Wrapped(Wrapper id) {}

  static Stream<String> placeholders() {
    return Stream.of(
        " ",
        "\u00a0",
        " \u3000 ",
        " ".repeat(2000),
        "null",
        "NULL",
        "Null",
        "undefined",
        "unDefined",
        "00000000-0000-0000-0000-000000000000",
        "0".repeat(32));
  }

  @ParameterizedTest
  @MethodSource("placeholders")
  void isNoIdWhereverItIs(String text) {
    JsonForms.of(json("{'id':'" + text + "'}"))
        .forEach((form, value) -> assertThat(path("id", value)).as(form).isEqualTo(NONE));
    assertThat(
            List.of(
                id(text),
                id(map("id", text, "other", null)),
                fingerprint("header:id", record(null, "", "id", text)),
                path("lower(id)", map("id", text)),
                path("match(record:value, `=(.+)`)", "id=" + text),
                path("tenant+id", map("tenant", "a", "id", text))))
        .containsOnly(NONE);
    assertThat(path("id|ref", map("id", text, "ref", "7"))).isEqualTo(typed("7"));
    assertThat(why("id", map("id", text))).contains("placeholder");
  }

  @Test
  void soAreLineBreaksAndTheNilUuidAsAnObjectOrAsBytes() {
    assertThat(List.of(id("\t\r\n"), id(new UUID(0, 0)), id(new byte[16]))).containsOnly(NONE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0",
        "nul",
        "nulls",
        "nuLl1",
        " a",
        "\u00a0a",
        "00000000-0000-0000-0000-000000000001"
      })
  void whatOnlyResemblesOneIsAnId(String text) {
    assertThat(List.of(id(text), id(" ".repeat(2000) + text))).doesNotContain(NONE);
  }

  @ParameterizedTest
  @MethodSource("placeholders")
  void theApiAcceptsIt(String text) {
    assertThat(List.of(supplied(text), supplied(List.of(text)))).doesNotContain(NONE);
  }

  @Test
  void aWrapperOfNothingIsNoId() throws IOException {
    for (String nothing : List.of("{'id':null}", "{'id':''}", "{'id':' '}", "{'id':'null'}")) {
      assertThat(
              List.of(
                  jackson(nothing, Patch.class),
                  jsonP(nothing),
                  kotlinx(nothing),
                  orgJson(nothing)))
          .allSatisfy(value -> assertThat(path("id", value)).as(nothing).isEqualTo(NONE));
    }
    assertThat(path("fields.id", protobufStruct(null))).isEqualTo(NONE);
    assertThat(path("fields.id.null_value", protobufStruct(null))).isEqualTo(NONE);
    assertThat(path("id", jackson("{'id':{'presence':'PRESENT'}}", Wrapped.class))).isEqualTo(NONE);
  }

  @Test
  void aWrapperOfSomethingIsAnId() throws IOException {
    assertThat(
            List.of(
                path("id", jackson("{'id':'a'}", Patch.class)),
                path("id", jsonP("{'id':'b'}")),
                path("id", kotlinx("{'id':'c'}")),
                path("fields.id", protobufStruct("d")),
                path("id", jackson("{'id':{'presence':'PRESENT','value':'e'}}", Wrapped.class))))
        .doesNotContain(NONE);
  }
}
