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
import static io.kafkadedup.internal.locate.Ids.why;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.internal.config.DedupSettings;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LowerAndMatchTest {
  private static final String REF = "match(record:value, `<Ref>([^<]*)</Ref>`)";

  @Test
  void aUuidIsOneIdInEitherCaseWhereverItIs() {
    UUID uuid = UUID.fromString("0a1b2c3d-4e5f-4a6b-8c7d-9e0f1a2b3c4d");
    String upper = uuid.toString().toUpperCase(Locale.ROOT);
    String id = typed(uuid.toString());
    JsonForms.of(json("{'id':'" + upper + "'}"))
        .forEach((form, value) -> assertThat(path("lower(id)", value)).as(form).isEqualTo(id));
    assertThat(
            List.of(
                path("lower(id)", map("id", uuid)),
                search("lower(id)", map("a", map("id", upper))),
                fingerprint("lower(header:id)", record(null, "v", "id", upper)),
                fingerprint("lower(key:id)", record(map("id", upper), "v")),
                fingerprint("LOWER( record:key )", record(utf8(upper), "v"))))
        .containsOnly(id);
  }

  @Test
  void lowerCaseIsTheSameInEveryLocale() {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr"));
    try {
      assertThat(path("lower(record:value)", "TITLE É𐐀")).isEqualTo(typed("title é𐐨"));
      assertThat(path("lower(record:value)", "İ")).isNotEqualTo(typed("i"));
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void findsAnElementInXmlAsTextOrBytes() {
    String xml = "<Msg sent=\"1\"><Ref>é</Ref><Ref>b</Ref></Msg>";
    assertThat(
            List.of(
                path(REF, xml),
                path(REF, utf8(xml.replace('1', '2'))),
                path(REF, ByteBuffer.wrap(utf8(xml)).asReadOnlyBuffer()),
                path(
                    REF.replace("record:value", "body"),
                    "{\"body\":" + JsonForms.quote(xml) + "}")))
        .containsOnly(typed("é"));
  }

  @Test
  void searchesAllOfALongField() {
    String body = "é".repeat(5000) + "<Ref>a</Ref>";
    String key = REF.replace("record:value", "body");
    assertThat(List.of(path(key, map("body", body)), path(key, json("{'body':'" + body + "'}"))))
        .containsOnly(typed("a"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\t", "\\t"})
  void findsAColumnWhetherOrNotAPropertiesFileHasUnescapedTheTab(String tab) {
    String key = "match(record:value, `^[^T]*T([^T]*)`)".replace("T", tab);
    assertThat(List.of(path(key, "10:01\ta\tx"), path(key, "10:02\ta"))).containsOnly(typed("a"));
  }

  @Test
  void eachGroupIsAPartAndWithoutGroupsTheMatchIsOne() {
    assertThat(path("match(a, `\\d+`)", map("a", "no 42, 43"))).isEqualTo(typed("42"));
    assertThat(path("b+lower(match(a, `(\\w+)/(\\w+)`))+b", map("a", "X/Y", "b", "Z")))
        .isEqualTo(typed("Z", "x", "y", "Z"));
    assertThat(path("match(lower(a), `^ord-(.+)`)", map("a", "ORD-A"))).isEqualTo(typed("a"));
    assertThat(path("match(a, `^..`)", map("a", 1234))).isEqualTo(typed("12"));
    assertThat(fingerprinter("match(a, `(.)/(.)`)", false).idText(record(null, map("a", "x/y"))))
        .isEqualTo("x+y");
  }

  @Test
  void theBranchesOfAnAlternationAreDifferentIds() {
    String key = "match(record:value, `id=(\\d+)|ref=(\\d+)`)";
    assertThat(List.of(path(key, "id=1"), path(key, "ref=1"), path(key, "ref=2")))
        .doesNotHaveDuplicates()
        .doesNotContain(NONE);
  }

  @Test
  void choosesEventTypes() {
    String key = "match(type, `^(Paid|Refunded)$`)+order|id";
    assertThat(path(key, map("type", "Paid", "order", 7))).isEqualTo(typed("Paid", "7"));
    assertThat(path(key, map("type", "Viewed", "order", 7))).isEqualTo(NONE);
    assertThat(path(key, map("type", "Viewed", "id", 1))).isEqualTo(typed("1"));
  }

  @Test
  void bytesThatAreNotUtf8CountOnlyInsideTheMatch() {
    assertThat(path(REF, raw("<Name>\u00e9</Name><Ref>a</Ref>"))).isEqualTo(typed("a"));
    assertThat(why(REF, raw("<Ref>\u00e9</Ref>"))).contains("U+FFFD");
    assertThat(why("lower(a)", map("a", raw("\u0080")))).contains("U+FFFD");
  }

  @Test
  void saysWhyThereIsNoId() {
    assertThat(why(REF, "<secret/>")).contains("found no match").doesNotContain("secret");
    assertThat(why(REF, "<Ref></Ref>")).contains("is empty");
    assertThat(why("match(a, `(.*)/(.*)`)", map("a", "x/"))).contains("is empty");
    assertThat(why("match(a, `x(y)?`)", map("a", "x"))).contains("is empty");
    assertThat(why("lower(a)", map("a", List.of("x")))).contains("need text");
    assertThat(why("lower(a)", json("{'a':{'b':'x'}}"))).contains("need text");
    assertThat(why("lower(eventId)", map("event_id", "x"))).contains("the record has event_id");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(a+)+b",
        "(.*a){20}b",
        "^(a|aa)*b",
        "(?:a?|a?){100}b",
        "(?:(?:a?){20}){20}b",
        "(?:^?){300}b"
      })
  void aPatternThatWouldBacktrackForEverEndsOnASmallStack(String pattern) throws Exception {
    String key = "match(record:value, `" + pattern + "`)";
    Fingerprinter ids = fingerprinter(key, false);
    var reason = new FutureTask<>(() -> ids.whyNoId(record(null, "a".repeat(3000))));
    new Thread(null, reason, "small stack", 256 << 10).start();
    assertThat(reason.get()).contains("found no match");
  }

  @Test
  void aGroupMayRepeatOverAllOfALargeValue() {
    assertThat(path("match(record:value, `^(?:a|b)*(c)`)", "ab".repeat(100_000) + "c"))
        .isEqualTo(typed("c"));
  }

  @Test
  void textTooLongForThePatternIsNoId() {
    String key = "match(record:value, `a{400}`)";
    assertThat(path(key, "a".repeat(400))).isEqualTo(typed("a".repeat(400)));
    assertThat(why(key, "a".repeat(200_000))).contains("too long for a pattern of this size");
  }

  @Test
  void ignoringCaseEndsOnEveryLetter() {
    StringBuilder letters = new StringBuilder();
    IntStream.range(0x80, 0x1F000)
        .filter(c -> Character.toLowerCase(c) != c || Character.toUpperCase(c) != c)
        .forEach(letters::appendCodePoint);
    assertThat(path("match(record:value, `(?i)ид=([а-я]+)`)", letters + " ИД=Ж"))
        .isEqualTo(typed("Ж"));
    assertThat(path("match(record:value, `(?i)-([\\pL\\x{100}-\\x{1C7F}]+)`)", "-" + letters))
        .isNotEqualTo(NONE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          Lower( value:a.b );                   lower(a.b)
          MATCH( header:a , `x``y, z` ) + b;    match(header:a,`x``y, z`)+b
          lower(match(record:key,`(a)|b`))|c;   lower(match(record:key,`(a)|b`))|c
          lower+match.id;                       lower+match.id
          header:a(b);                          header:`a(b)`
          """)
  void hasANormalForm(String key, String normal) {
    assertThat(UniqueKey.parse(key)).hasToString(normal);
    assertThat(UniqueKey.parse(normal)).hasToString(normal);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          match(a, `(`);                          missing closing )
          match(a, `(?<=x)y`);                    no look-ahead, look-behind
          match(a, `(x)\\1`);                     back-reference
          match(a, `((x{1000}){1000}){1000}`);    too large
          match(a, `x{600}y{600}`);               too large
          match(a, `(?i)[ -\\x{FFFF}]`);          lower(PART) instead
          match(a, `(?si:[a-\u2000])`);           lower(PART) instead
          match(a, "x");                          a pattern in backticks
          match(a);                               a pattern in backticks
          match(a, ``);                           a pattern in backticks
          match(a, `x);                           a closing backtick
          lower(a+b);                             a closing parenthesis
          lower();                                a name
          lower(record:content);                  a part with text
          a+match(record:timestamp, `1`);         a part with text
          match(match(a, `(x)(y)`), `x`);         one group at most
          upper(a);                               lower(PART)
          """)
  void refusesABadKeyAtStartUp(String key, String advice) {
    assertThatThrownBy(() -> DedupSettings.forCache(Map.of("unique.key", key)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll("unique.key", advice);
  }
}
