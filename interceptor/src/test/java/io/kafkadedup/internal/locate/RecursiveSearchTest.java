package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.json;
import static io.kafkadedup.internal.locate.Ids.search;
import static io.kafkadedup.internal.locate.Ids.typed;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecursiveSearchTest {

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiterString = "->",
      quoteCharacter = '~',
      textBlock =
          """
          the shallowest wins -> id -> {'a':{'b':{'id':1}},'z':{'id':2}} -> 2
          the top wins, wherever it stands -> id -> {'a':{'id':1},'id':2} -> 2
          a tie goes to the lesser name -> id -> {'b':{'id':1},'a':{'id':2},'c':{'id':3}} -> 2
          a tie goes to the earlier element -> id -> [{'x':0},{'id':1},{'id':2}] -> 1
          the outer name settles a tie -> id -> {'b':{'a':{'id':1}},'a':{'z':{'id':2}}} -> 2
          a list is a level -> id -> {'a':[{'id':1}],'b':{'id':2}} -> 2
          the whole path must be there -> order.id -> {'order':{},'x':{'order':{'id':1}}} -> 1
          a path may overlap itself -> a.a.b -> {'a':{'a':{'a':{'b':1}}}} -> 1
          a string on the path is entered -> body.id -> {'x':{'body':'{\\'id\\':1}'}} -> 1
          other strings are not -> id -> {'body':'{\\'id\\':1}'} ->
          a null does not yield to a deeper id -> id -> {'a':{'id':null,'b':{'id':1}}} ->
          nor does an empty text -> id -> {'id':'','customer':{'id':1}} ->
          """)
  void findsTheSameFieldInEveryFormat(String rule, String key, String json, String id) {
    Map<String, Object> formats = JsonForms.of(json(json));
    formats.putAll(JsonTest.trees(json(json)));
    formats.forEach(
        (format, value) ->
            assertThat(search(key, value))
                .as("%s: %s", rule, format)
                .isEqualTo(id == null ? NONE : typed(id)));
  }

  @Test
  void takesNoDeepIdFromADocumentWhoseShallowerOneMayHaveBeenCutOff() {
    assertThat(search("id", json("{'customer':{'id':1},'i"))).isEqualTo(NONE);
  }

  @Test
  void looksIntoAStringAfterOneThatBeginsOutsideAscii() {
    String document = "{'a':{'body':'é'},'b':{'body':'{\\'id\\':7}'}}";

    assertThat(Ids.search("body.id", Ids.json(document))).isEqualTo(Ids.typed("7"));
  }
}
