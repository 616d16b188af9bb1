package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.content;
import static io.kafkadedup.internal.locate.Ids.json;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.raw;
import static io.kafkadedup.internal.locate.Ids.utf8;
import static io.kafkadedup.internal.locate.Ids.why;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.gson.Gson;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContentTest {
  private static final ObjectMapper DOUBLES = new ObjectMapper();
  private static final ObjectMapper DECIMALS =
      new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '^',
      textBlock =
          """
          at                | {'at':1,'m':'a'}                    | {'m':'a', 'at':2}
          at                | {'at':1,'m':'a','x':0.1}            | {'x':0.10,'m':'\\u0061'}
          at                | {'at':{'a':[1e400]},'m':1200}       | {'m':1.2E+3,'at':null}
          at                | {'m':0,'n':true}                    | {'m':-0.0,'n':true}
          at                | {'m':0.30000000000000004}           | {'m':30000000000000004e-17}
          a.b, c            | {'a':{'b':1,'k':1},'c':2}           | {'a':{'k':1}}
          a, a.b            | {'a':{'k':1},'m':1}                 | {'a':{'k':2},'m':1}
          items[*].ts       | {'items':[{'ts':1,'n':1},{'n':2}]}  | {'items':[{'n':1},{'n':2,'ts':5}]}
          [*].ts, [1].x     | [{'ts':1,'n':1},{'ts':1,'x':1}]     | [{'ts':2,'n':1},{'ts':2,'x':2}]
          [0]               | [1,'a']                             | [2,'a']
          body.ts           | {'body':'{\\'ts\\':1,\\'n\\':1}'}   | {'body':' {\\'n\\':1.0}'}
          body.ts           | {'body':'[INFO] a'}                 | { 'body':'[INFO] a'}
          """)
  void isTheSameInEveryFormLessWhatIsIgnored(String ignored, String first, String second)
      throws IOException {
    String id = content(ignored, json(first));
    assertThat(id).isNotEqualTo(NONE);
    for (String json : List.of(json(first), json(second))) {
      forms(json)
          .forEach((form, value) -> assertThat(content(ignored, value)).as(form).isEqualTo(id));
    }
  }

  @Test
  void whatIsNotIgnoredTellsRecordsApartInEveryForm() throws IOException {
    List<String> documents =
        List.of(
            "{'m':1}",
            "{'m':'1'}",
            "{'m':'1e0'}",
            "{'m':10}",
            "{'m':-1}",
            "{'m':0.1}",
            "{'m':0.01}",
            "{'m':101}",
            "{'m':true}",
            "{'m':'true'}",
            "{'m':[1]}",
            "{'m':[1,2]}",
            "{'m':[2,1]}",
            "{'M':1}",
            "{'m':1,'n':null}",
            "{'m':1,'n':0}",
            "{'m':1,'n':false}",
            "{'m':1,'n':''}",
            "{'m':{'at':1}}",
            "{'m':{'at':2}}",
            "{'body':'{\\'at\\':1} a'}",
            "{'body':'{\\'at\\':2} a'}",
            "{'m':'{\\'a\\':1}'}",
            "{'m':'{\\'a\\': 1}'}");
    Map<String, List<String>> ids = new HashMap<>();
    for (String document : documents) {
      forms(json(document))
          .forEach(
              (form, value) ->
                  ids.computeIfAbsent(form, f -> new ArrayList<>())
                      .add(content("at, body.at", value)));
    }
    ids.forEach(
        (form, all) -> assertThat(all).as(form).doesNotHaveDuplicates().doesNotContain(NONE));
  }

  @Test
  void keepsEveryDigitThatWasSent() {
    assertThat(
            List.of(
                content("", "[9007199254740992]"),
                content("", "[9007199254740993]"),
                content("", "[0.1]"),
                content("", "[0.10000000000000000001]"),
                content("", "[1e400]"),
                content("", "[1e401]")))
        .doesNotHaveDuplicates()
        .doesNotContain(NONE);
    assertThat(content("", "[1e99999999999999999999]")).isEqualTo(NONE);
    assertThat(content("", List.of(0x1p53))).isEqualTo(NONE);
  }

  @Test
  void aDoubleOrFloatCountsAsTheDecimalThatItWasReadFrom() {
    Random random = new Random(5);
    for (int i = 0; i < RandomDocuments.rounds(2000); i++) {
      BigDecimal decimal =
          BigDecimal.valueOf(random.nextLong() % 1_000_000_000_000_000L, random.nextInt(60));
      BigDecimal brief = BigDecimal.valueOf(random.nextInt(1_000_000), random.nextInt(20));
      assertThat(content("", List.of(decimal.doubleValue(), brief.floatValue())))
          .isEqualTo(content("", List.of(decimal, brief)))
          .isEqualTo(content("", "[" + decimal + "," + brief.toPlainString() + "]"));
      double any = random.nextDouble();
      assertThat(content("", List.of(any))).isNotEqualTo(content("", List.of(Math.nextUp(any))));
    }
  }

  @Test
  void randomDocumentsHaveTheIdOfAMapFromWhichTheFieldsWereRemoved() {
    RandomDocuments documents = new RandomDocuments(11);
    for (int i = 0; i < RandomDocuments.rounds(150); i++) {
      Object document = documents.document();
      Map<String, Object> forms = JsonForms.of(documents.json(document));
      forms.put("map", document);
      Map<String, String> ids = new HashMap<>();
      forms.forEach((form, value) -> ids.put(form, content("a, b.id, id[*].a", value)));
      if (document instanceof Map<?, ?> top) {
        top.remove("a");
        remove(top.get("b"), "id");
        if (top.get("id") instanceof List<?> list) {
          list.forEach(element -> remove(element, "a"));
        }
      }
      assertThat(ids.values()).containsOnly(content("a, b.id, id[*].a", document));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'at':1}",
        "{'at':1,'m':null,'n':[]}",
        "{'m':1",
        "{'m':1} x",
        "{'m':1}{'m':2}",
        "{'m':1}\n{'m':2}",
        "{'m':1}]",
        "{'m':1,'m':2}",
        "{'m':1,'at':tru}",
        "{'m':'\uFFFD'}",
        "'text'",
        "<a>1</a>",
        "12"
      })
  void thereIsNoIdIfNothingIsLeftOrTheValueIsNotOneWholeDocument(String text) {
    JsonForms.of(json(text))
        .forEach((form, value) -> assertThat(content("at", value)).as(form).isEqualTo(NONE));
  }

  @Test
  void saysWhyThereIsNoId() {
    assertThat(why("record:content", "[1] 2")).contains("record:content", "malformed");
    assertThat(why("record:content", 12L)).contains("not a JSON object");
    assertThat(why("record:content", JsonForms.quote("[1]") + " 2")).contains("malformed");
    assertThat(why("record:content", raw("{\"\u00c1\u00a1\":1}"))).containsAnyOf("U+FFFD", "malf");
    assertThat(why("record:content", "[".repeat(100_000))).contains("1000 levels");
  }

  private record ContentLine(String sku, int count, long ts) {}

  @Test
  void aDefaultCountsBesideOtherContent() {
    assertThat(content("ts", new ContentLine("a", 0, 5)))
        .isEqualTo(content("ts", json("{'sku':'a','count':0}")))
        .isNotEqualTo(content("ts", new ContentLine("a", 1, 5)));
    assertThat(content("ts", new ContentLine(null, 0, 5))).isEqualTo(NONE);
  }

  @Test
  void reachesIntoSetsAndMapsWithNumbersForKeys() {
    assertThat(content("[*].ts", Set.of(new ContentLine("a", 1, 1), new ContentLine("b", 1, 2))))
        .isEqualTo(
            content("[*].ts", Set.of(new ContentLine("b", 1, 3), new ContentLine("a", 1, 4))))
        .isNotEqualTo(NONE);
    assertThat(content("1", map(1, "x", 2, "y"))).isEqualTo(content("1", json("{'2':'y'}")));
  }

  @Test
  void aSharedObjectLosesFieldsOnlyUnderTheIgnoredPath() {
    Map<Object, Object> shared = map("ts", 1, "many", Collections.nCopies(300, 1));
    Object twice = map("a", shared, "b", shared, "c", shared);
    assertThat(content("b.ts", twice)).isEqualTo(content("b.ts", new Gson().toJson(twice)));
  }

  @Test
  void aCycleOrAnUnreadableObjectDoesNoHarmInAnIgnoredField() {
    Map<Object, Object> cyclic = map("m", 1, "lock", new Object());
    cyclic.put("self", cyclic);
    assertThat(content("self, lock", cyclic)).isEqualTo(content("self, lock", map("m", 1)));
    assertThat(content("self.m, lock", cyclic)).isEqualTo(NONE);
  }

  @Test
  void readsALargeDocumentWithManyDocumentsInsideIt() {
    String items = JsonForms.quote(json("{'ts':1,'n':2}")) + ",";
    String document = JsonForms.quote("[" + items.repeat(100_000) + "1]");
    assertThat(content("[*].ts", utf8(document)))
        .isEqualTo(content("[*].ts", "[" + json("{'n':2},").repeat(100_000) + "1]"))
        .isNotEqualTo(NONE);
  }

  private static void remove(Object from, String name) {
    if (from instanceof Map<?, ?> map) {
      map.remove(name);
    }
  }

  private static Map<String, Object> forms(String json) throws IOException {
    Map<String, Object> forms = JsonForms.of(json);
    forms.putAll(JsonTest.trees(json));
    forms.put("map of doubles", DOUBLES.readValue(json, Object.class));
    forms.put("map of decimals", DECIMALS.readValue(json, Object.class));
    return forms;
  }
}
