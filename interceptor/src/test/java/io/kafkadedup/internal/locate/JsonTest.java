package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.fingerprint;
import static io.kafkadedup.internal.locate.Ids.fingerprinter;
import static io.kafkadedup.internal.locate.Ids.json;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.raw;
import static io.kafkadedup.internal.locate.Ids.record;
import static io.kafkadedup.internal.locate.Ids.search;
import static io.kafkadedup.internal.locate.Ids.typed;
import static io.kafkadedup.internal.locate.Ids.utf8;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {

  private static void assertInEveryForm(String key, String json, String expected) {
    JsonForms.of(json)
        .forEach(
            (form, value) ->
                assertThat(path(key, value)).as("%s as %s", json, form).isEqualTo(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      quoteCharacter = '~',
      textBlock =
          """
          order.id -> {'id':1,'x':{'order':{'id':2}},'order':{'s':'}\\'','id':'é-7'}} -> é-7
          items[1].sku -> {'items':[{'sku':'a'},{'sku':'b'}]} -> b
          [1].id -> [{'id':1},{'id':2}] -> 2
          id -> {'\\u0069d':'\\u00e9\\/\\ud83d\\ude00'} -> é/😀
          id -> {'id':true} -> true
          body.order.id -> {'body':'{\\'order\\':{\\'id\\':7}}'} -> 7
          body[0] -> {'body':' [\\'\\\\u00e9\\']'} -> é
          body -> {'body':'[1]'} -> [1]
          id -> {'id':'first','id':'second'} -> first
          id -> {'id':7,'nothing after the id is read -> 7
          """)
  void findsTheIdHoweverTheJsonIsSent(String key, String json, String id) {
    assertInEveryForm(key, json(json), typed(id));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}",
        "{'ID':1}",
        "{'id':null}",
        "{'id':''}",
        "{'id':{}}",
        "[{'id':1}]",
        "{'x':{'id':1}}",
        "{'id':12x}",
        "{'id':012}",
        "{'id':'a\\x'}",
        "{'id':'\\u12'}",
        "{'id':'a\nb'}",
        "{'id':'\\ud800'}",
        "{'id':'\\udc00'}",
        "{'id':'\\ud800\\u0041'}",
        "{'id':'\\ufffd'}",
        "{'id':'\uFFFD'}",
        "{'id':{'a':1,'a':2}}",
        "{'id':{'\\ud800':1}}",
        "{,'id':1}",
        "id=1",
        "42",
        ""
      })
  void findsNoIdWhereThereIsNoneOrItIsDamaged(String json) {
    assertInEveryForm("id", json(json), NONE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"12345", "-1.25e10", "'abc'", "'é\\u00e9\\n😀'", "true", "[1,22]", "{'a':'b'}"})
  void anIdThatIsCutShortIsNoId(String id) {
    String whole = json("{'id':" + id);
    int uncertain = id.matches("-?\\d.*") ? whole.length() : whole.length() - 1;
    for (int end = 0; end <= uncertain; end++) {
      assertInEveryForm("id", whole.substring(0, end), NONE);
    }
    for (String outer :
        List.of(JsonForms.quote(whole + "}"), JsonForms.quote(whole + ",\"x\":1}"))) {
      byte[] bytes = utf8(outer);
      for (int end = 0; end < bytes.length; end++) {
        assertThat(path("id", Arrays.copyOf(bytes, end))).isIn(NONE, path("id", whole + "}"));
      }
    }
  }

  @Test
  void aNumberCutShortAtTheEndOfAnyBufferIsNoId() {
    Fingerprinter fingerprinter = fingerprinter("id", false);
    for (int buffer : new int[] {4000, 8000, 32_768}) {
      for (int gap = buffer - 14; gap < buffer; gap++) {
        JsonForms.of("{" + " ".repeat(gap) + "\"id\":123")
            .forEach(
                (form, value) ->
                    assertThat(fingerprint(fingerprinter, record(null, value)))
                        .as(form)
                        .isEqualTo(NONE));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"'\u0080'", "'\u00c1\u0081'", "'\u00ed\u00a0\u0080'", "{'\u00c1\u0081':1}"})
  void malformedUtf8InAnIdIsNeverDecodedToAnotherId(String id) {
    assertThat(path("id", raw(json("{'id':" + id + "}")))).isEqualTo(NONE);
  }

  @Test
  void jsonInAFieldOfAnObjectIsEntered() {
    String body = json("{'id':7}");
    assertThat(Stream.of(body, utf8(body), ByteBuffer.wrap(utf8(body))))
        .allSatisfy(form -> assertThat(path("body.id", map("body", form))).isEqualTo(typed("7")));
  }

  @Test
  void leavesABufferAsItWas() {
    for (Charset charset : List.of(UTF_8, UTF_16LE)) {
      byte[] bytes = json("  {'x':{'id':'é'}}").getBytes(charset);
      ByteBuffer buffer = ByteBuffer.wrap(bytes.clone()).mark().position(2);
      assertThat(List.of(search("id", buffer), path("record:value", buffer))).doesNotContain(NONE);
      assertThat(buffer).isEqualTo(ByteBuffer.wrap(bytes).position(2));
      assertThat(buffer.order()).isEqualTo(ByteOrder.BIG_ENDIAN);
      assertThat(buffer.reset()).isEqualTo(ByteBuffer.wrap(bytes));
    }
  }

  @Test
  void theStreamingReaderAgreesWithTreeParsersUnderBothStrategies() {
    RandomDocuments documents = new RandomDocuments(2);
    int found = 0;
    for (int i = 0; i < RandomDocuments.rounds(600); i++) {
      Object document = documents.document();
      String json = documents.json(document);
      Map<String, Object> formats = JsonForms.of(json);
      formats.putAll(trees(json));
      for (boolean recursive : new boolean[] {false, true}) {
        String key = documents.key();
        Fingerprinter fingerprinter = fingerprinter(key, recursive);
        String expected = fingerprint(fingerprinter, record(null, document));
        found += expected.equals(NONE) ? 0 : 1;
        formats.forEach(
            (format, value) ->
                assertThat(fingerprint(fingerprinter, record(null, value)))
                    .as("%s, recursive %s, in %s as %s", key, recursive, json, format)
                    .isEqualTo(expected));
      }
    }
    assertThat(found).isGreaterThan(100);
  }

  private static final ObjectMapper JACKSON_2 = new ObjectMapper();

  static Map<String, Object> trees(String json) {
    try {
      return Map.of(
          "Jackson 2 tree", JACKSON_2.readTree(json),
          "Jackson 2 maps", JACKSON_2.readValue(json, Object.class),
          "Jackson 3 tree", tools.jackson.databind.json.JsonMapper.shared().readTree(json),
          "Gson tree", com.google.gson.JsonParser.parseString(json));
    } catch (IOException e) {
      throw new AssertionError(json, e);
    }
  }
}
