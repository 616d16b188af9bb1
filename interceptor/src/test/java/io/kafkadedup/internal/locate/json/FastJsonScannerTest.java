package io.kafkadedup.internal.locate.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Compares the scanner with jackson-core and, on JSON that jackson-core rejects, with a simple
 * count of quotes and brackets.
 */
class FastJsonScannerTest {
  private static final String FELL_BACK = "handed over";
  private static final String REJECTED = "refused";
  private static final List<String> PATHS =
      List.of("id", "id", "a", "a.id", "a.a.id", "a_longer_name", "a/b", "a?", "é");
  private static final List<String> NAMES =
      List.of("id", "a", "a", "ix", "idd", "a_longer_name", "a_lesser_name", "a/b", "a?", "é", "");
  private static final List<String> ESCAPED_NAMES = List.of("\\u0069d", "a\\/b", "x\\\"id", "a€");

  /** The low bytes of the last three chars are a quote, a backslash and a bracket. */
  private static final List<String> PIECES =
      List.of(
          "id|a|plain text|{|}|[|]|:|,| |~|_|?|\\\"|\\\\|\\n|\\u0022|\\\"id\\\":|é|Û|😀|Ģ|Ŝ|Ż"
              .split("\\|"));

  private static final List<String> SCALARS =
      List.of("0", "-0", "7", "-12", "123456789012345678901", "1.5", "2E3", "true", "null");
  private static final byte[] SIGNIFICANT_BYTES = "{}[]\"\"\\:,|~_ 0-a\n\0¢Ûý".getBytes(ISO_8859_1);

  private final ValueDigest digest = new ValueDigest();
  private final JsonFinder finder = new JsonFinder(digest);
  private final Random random = new Random(1);

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      quoteCharacter = '`',
      textBlock =
          """
          id -> 'id':'7'} -> 7
          id -> 'id' : -7 } -> -7
          id -> 'x':'id','y':['id',{'id':1}],'id':7} -> 7
          id -> 'x':'\\'id\\':1,\\\\','y':{'\\u0069d':1},'id':7} -> 7
          id -> 'x':'}]é€😀Ģ|','id':'7'} -> 7
          a.id -> 'id':1,'b':{'id':2},'a':{'a':{'id':3},'id':7}} -> 7
          """)
  void findsCommonIdsAtEveryAlignment(String path, String members, String id) {
    String expected = outcome(digest.ofText(id));
    for (String json : shifted(members)) {
      for (Object value : forms(json)) {
        assertThat(scanned(value, path)).as(json).isEqualTo(expected);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'\\u0069d':1,'id':2}",
        "'size':'5' disk','buyer':{'screen':'3' wide','id':1},'id':2}",
        "'cut':'sho{'id':1}",
        "'unescaped':'{'n':1,'id':1}','id':2}",
        "'a':{'said':'a 'b} c' d','id':1},'id':2}",
        "'said':'a 'b[ c' d','id':1}",
        "'a':'id':1}",
        "'a':{'b':1],'id':1},'id':2}",
        "'a':1\\,'id':1}",
        "'id':'a€'}",
        "'id':1.0}",
        "'id':01}",
        "'id':-}",
        "'id':12"
      })
  void fallsBackToTheParserOnUnusualOrMalformedJson(String members) {
    for (String json : shifted(members)) {
      for (Object value : forms(json)) {
        assertThat(scanned(value, "id")).as(json).isEqualTo(FELL_BACK);
      }
    }
  }

  @Test
  void takesNoOtherIdAfterAStrayOrMissingQuote() {
    String json =
        ("{'type':'paid [web]','buyer':{'name':'A {B} C','id':1,'tags':['x','y']},'n':3,"
                + "'items':[{'id':'2','size':'5'},{'size':'3','id':'3'}],'id':'7','z':{'id':4}}")
            .replace('\'', '"');
    int end = json.indexOf(",\"id\":\"7");
    String right = outcome(digest.ofText("7"));
    for (int second = 1; second < end; second++) {
      for (int first = 1; first <= second; first++) {
        String once = toggleQuote(json, second);
        String damaged = first == second ? once : toggleQuote(once, first);
        // Two misplaced quotes can leave JSON that is valid up to a different id. The parser finds
        // that id too.
        assertThat(scanned(damaged, "id"))
            .as(damaged)
            .isIn(right, FELL_BACK, "ABSENT", parsed(damaged, "id"));
      }
    }
  }

  private static String toggleQuote(String json, int at) {
    StringBuilder text = new StringBuilder(json);
    return (json.charAt(at) == '"' ? text.deleteCharAt(at) : text.insert(at, '"')).toString();
  }

  @Test
  void staysInsideTheObjectThatThePathHasLedTo() {
    for (String json :
        shifted("'a':{'x':[1]},'b':{'a':{'x':1},'id':1}}{'id':2,'more':'follows'}")) {
      assertThat(List.of(scanned(json, "a.id"), scanned(json, "id"))).containsOnly("ABSENT");
    }
  }

  @Test
  void keepsTheParsersLimits() {
    String deep = "{\"a\":" + "[".repeat(1000) + "]".repeat(1000) + ",\"id\":7}";
    String longName = "{\"" + "n".repeat(1_100_000) + "\":1,\"id\":7}";
    for (String json : List.of(deep, longName)) {
      assertThat(parsed(json, "id")).isEqualTo(REJECTED);
      assertThat(forms(json)).allMatch(value -> scanned(value, "id").equals(FELL_BACK));
    }
  }

  @Test
  void agreesWithTheParserOnValidJson() {
    checkValid(3_000);
  }

  @Test
  void takesNoIdFromAStringOrAnotherLevelOrBeyondTheValue() {
    checkDamaged(8_000);
  }

  @Test
  @Tag("full")
  void agreesWithTheParserUnderFuzzing() {
    random.setSeed(2);
    checkValid(500_000);
    checkDamaged(2_000_000);
  }

  private void checkValid(int rounds) {
    int found = 0;
    for (int round = 0; round < rounds; round++) {
      String json = object(3);
      String path = pick(PATHS);
      String expected = parsed(json, path);
      for (Object value : forms(json)) {
        String actual = scanned(value, path);
        assertThat(actual).as("%s in %s", path, json).isIn(FELL_BACK, expected);
        found += actual.startsWith("FOUND") ? 1 : 0;
      }
    }
    assertThat(found).isGreaterThan(rounds / 5);
  }

  private void checkDamaged(int rounds) {
    int beyondTheParser = 0;
    for (int round = 0; round < rounds; round++) {
      byte[] bytes = damage(object(3).getBytes(UTF_8));
      String path = pick(PATHS);
      String shown = path + " in " + new String(bytes, ISO_8859_1);
      assertThat(scanned(insideLargerBuffer(bytes), path))
          .as(shown)
          .isEqualTo(scanned(bytes, path));
      for (Object value : List.of(bytes, new String(bytes, UTF_8))) {
        String actual = scanned(value, path);
        String parsed = actual.equals(FELL_BACK) ? actual : parsed(value, path);
        if (!parsed.equals(REJECTED)) {
          assertThat(actual).as(shown).isEqualTo(parsed);
        } else if (!actual.equals("ABSENT")) {
          beyondTheParser++;
          assertThat(actual).as(shown).isEqualTo(counted(new String(bytes, ISO_8859_1), path));
        }
      }
    }
    assertThat(beyondTheParser).isGreaterThan(rounds / 1000);
  }

  private String scanned(Object value, String path) {
    JsonSource source = JsonSource.of(value);
    LookupStatus status = source == null ? null : source.scanner().find(segments(path), 0, digest);
    return status == null ? FELL_BACK : outcome(status);
  }

  private String parsed(Object value, String path) {
    try {
      return outcome(finder.follow(JsonSource.of(value), segments(path), 0));
    } catch (IOException e) {
      return REJECTED;
    }
  }

  /** What the path leads to by quotes and brackets alone, a char at a time. */
  private String counted(String json, String path) {
    int at = json.indexOf('{');
    for (String name : path.split("\\.", -1)) {
      assertThat(json.charAt(at++)).isEqualTo('{');
      for (int depth = 1; ; ) {
        assertThat(depth).as(json).isPositive();
        int start = at;
        char c = json.charAt(at++);
        depth += c == '{' || c == '[' ? 1 : c == '}' || c == ']' ? -1 : 0;
        if (c == '"') {
          while (json.charAt(at++) != '"') {
            at += json.charAt(at - 1) == '\\' ? 1 : 0;
          }
          boolean isName = json.substring(at).stripLeading().startsWith(":");
          if (depth == 1 && isName && json.substring(start + 1, at - 1).equals(name)) {
            break;
          }
        }
      }
      at = json.length() - json.substring(json.indexOf(':', at) + 1).stripLeading().length();
    }
    return outcome(
        digest.ofText(
            json.charAt(at) == '"'
                ? json.substring(at + 1, json.indexOf('"', at + 1))
                : json.substring(at).split("[,}\\s]", 2)[0]));
  }

  private String outcome(LookupStatus status) {
    byte[] bytes = new byte[ValueDigest.BYTES];
    digest.writeTo(bytes, 0);
    return status + (status == LookupStatus.FOUND ? HexFormat.of().formatHex(bytes) : "");
  }

  private static PathSegment[] segments(String path) {
    return Stream.of(path.split("\\.")).map(PathSegment::named).toArray(PathSegment[]::new);
  }

  /**
   * Documents with the members at every alignment in an eight-byte word, and across the ends of the
   * scanner's first two copies of a text.
   */
  private static List<String> shifted(String members) {
    return Stream.iterate(0, gap -> gap < 2060, gap -> gap == 140 ? 1990 : gap + 1)
        .map(gap -> ("{'gap':'" + "x".repeat(gap) + "'," + members).replace('\'', '"'))
        .toList();
  }

  private static List<Object> forms(String json) {
    byte[] bytes = json.getBytes(UTF_8);
    return List.of(
        json, bytes, insideLargerBuffer(bytes), ByteBuffer.wrap(bytes).asReadOnlyBuffer());
  }

  /**
   * Surrounds the value with other bytes, in which code that read past its end would find an id.
   */
  private static ByteBuffer insideLargerBuffer(byte[] value) {
    byte[] after = "1\",\"id\":1,\"a\":1}\"\",\"id\":1}".getBytes(UTF_8);
    ByteBuffer all = ByteBuffer.allocate(3 + value.length + after.length);
    all.put(after, 0, 3).put(value).put(after);
    return all.position(1).slice().position(2).limit(2 + value.length);
  }

  private String object(int depth) {
    StringJoiner members = new StringJoiner(",", "{", space() + "}");
    for (int i = random.nextInt(8); i > 0; i--) {
      String name = pick(random.nextInt(25) == 0 ? ESCAPED_NAMES : NAMES);
      members.add(space() + '"' + name + '"' + space() + ':' + value(depth));
    }
    return members.toString();
  }

  private String value(int depth) {
    String value =
        switch (random.nextInt(depth > 0 ? 8 : 5)) {
          case 0 -> pick(SCALARS);
          case 1 -> String.valueOf(random.nextInt());
          case 2 -> '"' + pick(NAMES) + '"';
          case 3 -> '"' + Long.toHexString(random.nextLong()).repeat(random.nextInt(3)) + '"';
          case 4 -> '"' + pick(PIECES) + pick(PIECES) + pick(PIECES) + '"';
          case 5 -> "[" + value(depth - 1) + "," + value(depth - 1) + "]";
          default -> object(depth - 1);
        };
    return space() + value + space();
  }

  private byte[] damage(byte[] json) {
    byte[] bytes = json;
    for (int mutations = 1 + random.nextInt(3); mutations > 0 && bytes.length > 1; mutations--) {
      int at = 1 + random.nextInt(bytes.length - 1);
      switch (random.nextInt(8)) {
        case 0 -> bytes = Arrays.copyOf(bytes, at);
        case 1 -> bytes[at] = (byte) random.nextInt(256);
        case 2, 3 -> {
          System.arraycopy(bytes, at + 1, bytes, at, bytes.length - at - 1);
          bytes = Arrays.copyOf(bytes, bytes.length - 1);
        }
        default -> bytes[at] = SIGNIFICANT_BYTES[random.nextInt(SIGNIFICANT_BYTES.length)];
      }
    }
    return bytes;
  }

  private String space() {
    return random.nextInt(8) > 0 ? "" : pick(List.of(" ", "\r\n\t", " ".repeat(11)));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
