package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.fingerprint;
import static io.kafkadedup.internal.locate.Ids.fingerprinter;
import static io.kafkadedup.internal.locate.Ids.id;
import static io.kafkadedup.internal.locate.Ids.json;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.raw;
import static io.kafkadedup.internal.locate.Ids.record;
import static io.kafkadedup.internal.locate.Ids.typed;
import static io.kafkadedup.internal.locate.Ids.utf8;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which values are the same id, which are different ids, and which are no id. */
class IdentityTest {

  @Test
  void anIdIsItsTextOrItsBytes() {
    assertThat(
            Stream.of(
                    42,
                    42L,
                    (short) 42,
                    (byte) 42,
                    42.0,
                    42f,
                    "42",
                    utf8("42"),
                    BigInteger.valueOf(42),
                    new BigDecimal("42"),
                    new AtomicLong(42),
                    CharBuffer.wrap("42"),
                    "42".toCharArray(),
                    Optional.of("42"),
                    OptionalLong.of(42),
                    OptionalInt.of(42),
                    OptionalDouble.of(42),
                    Bytes.wrap(utf8("42")),
                    ByteBuffer.wrap(utf8("142"), 1, 2))
                .map(Ids::id))
        .containsOnly(typed("42"));
    UUID uuid = new UUID(1, 2);
    assertThat(id(uuid)).isEqualTo(typed(uuid.toString()));
    assertThat(id(Long.MIN_VALUE)).isEqualTo(typed("-9223372036854775808"));
    assertThat(id(new BigDecimal("0.00000010"))).isEqualTo(typed("0.00000010"));
    assertThat(id(new java.sql.Date(1000))).isEqualTo(typed("1970-01-01T00:00:01Z"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 127, 128, 129, 256, 511, 512, 513, 1024, 5000})
  void textOfAnyLengthIsItsUtf8(int length) {
    for (String letter : List.of("a", "é", "€", "😀")) {
      String text = letter.repeat(length);
      assertThat(List.of(id(utf8(text)), id(ByteBuffer.wrap(utf8(text)).asReadOnlyBuffer())))
          .containsOnly(typed(text));
      JsonForms.of(json("{'id':'" + text + "'}"))
          .forEach((form, value) -> assertThat(path("id", value)).as(form).isEqualTo(typed(text)));
    }
  }

  @Test
  void differentValuesAreDifferentIds() {
    assertThat(
            Stream.of(
                    "a",
                    "A",
                    " a",
                    "a ",
                    "a\0",
                    "é",
                    "e\u0301",
                    "?",
                    0,
                    -0.0,
                    1,
                    "01",
                    "+1",
                    new BigDecimal("1.0"),
                    new BigDecimal("1.00"),
                    new BigDecimal("1e999999999"),
                    9007199254740992L,
                    9007199254740993L,
                    raw("\u0080"),
                    raw("\u0081"),
                    raw("\u00c1\u0081"),
                    raw("é"),
                    raw("\u0080\u00ef\u00bf\u00bd"),
                    "[a]",
                    List.of("a"),
                    Set.of("a"),
                    List.of(List.of("a")),
                    List.of("a", "b"),
                    List.of("b", "a"),
                    List.of("ab"),
                    List.of("a", ""),
                    Arrays.asList("a", null),
                    List.of("a", List.of()),
                    List.of("a", map()),
                    List.of("a", "a"),
                    map("a", "b"),
                    map("b", "a"),
                    map("a", "b", "c", null),
                    map("a", 1, "b", 2),
                    map("a", 2, "b", 1),
                    json("{'a':'b'}"),
                    Instant.ofEpochSecond(1),
                    Instant.ofEpochSecond(1, 1),
                    java.sql.Timestamp.from(Instant.ofEpochSecond(1, 2)))
                .map(Ids::id))
        .doesNotContain(NONE)
        .doesNotHaveDuplicates();
  }

  @Test
  void jsonNumbersAreTheirText() {
    assertThat(
            Stream.of(
                "1",
                "1.0",
                "1.10",
                "1.1",
                "1e0",
                "0",
                "-0",
                "9007199254740992",
                "9007199254740993",
                "9".repeat(5000)))
        .allSatisfy(n -> assertThat(path("id", "{\"id\":" + n + "}")).isEqualTo(typed(n)));
  }

  @Test
  void thePartsOfACompositeKeepTheirBoundaries() {
    assertThat(
            List.of(
                path("x+y", map("x", "ab", "y", "c")),
                path("x+y", map("x", "a", "y", "bc")),
                path("y+x", map("x", "a", "y", "bc")),
                id("abc"),
                id(List.of("ab", "c"))))
        .doesNotContain(NONE)
        .doesNotHaveDuplicates();
  }

  @Test
  void mapsAndSetsCountByContentInAnyOrder() {
    assertThat(id(map("a", 1, "b", new int[] {2})))
        .isEqualTo(id(map("b", List.of("2"), "a", 1L)))
        .isEqualTo(path("id", json("{'id':{'b':[2],'a':1}}")))
        .isNotEqualTo(NONE);
    assertThat(id(new LinkedHashSet<>(List.of(1, 2))))
        .isEqualTo(id(new LinkedHashSet<>(List.of(2, 1))));
  }

  @Test
  void whatIsBlankDamagedRoundedOrUnreadableIsNoId() {
    assertThat(
            Stream.of(
                null,
                "",
                new byte[0],
                Optional.empty(),
                OptionalLong.empty(),
                List.of(),
                map(),
                map("a", null, "b", List.of("")),
                "a\uFFFD",
                utf8("a\uFFFD"),
                "a\uD800",
                "\uDC00a",
                "a".repeat(2000) + "\uFFFD",
                List.of("a", "\uFFFD"),
                map("\uFFFD", 1),
                0.5,
                0x1p53,
                -0x1p53,
                0x1p24f,
                Double.NaN,
                Double.POSITIVE_INFINITY,
                List.of("a", 0.5),
                new Object(),
                List.of("a", new Object()),
                Stream.of(1),
                map(1, "a", "1", "b")))
        .allSatisfy(id -> assertThat(id(id)).isEqualTo(NONE));
    assertThat(id(0x1p53 - 1)).isEqualTo(typed("9007199254740991"));
  }

  @Test
  void aWholeValueMayHoldFractionsButNotRoundedIntegers() {
    assertThat(path("record:value", map("price", 9.99)))
        .isEqualTo(path("record:value", map("price", 9.99)))
        .isNotIn(NONE, path("record:value", map("price", Math.nextUp(9.99))));
    assertThat(path("record:value", map("id", 0x1p53))).isEqualTo(NONE);
    assertThat(path("record:value", 9.99)).isEqualTo(NONE);
  }

  @Test
  void randomIdsShareAFingerprintOnlyIfTheyAreTheSame() {
    RandomDocuments documents = new RandomDocuments(1);
    Fingerprinter fingerprinter = fingerprinter("record:key", false);
    Map<String, Object> byFingerprint = new HashMap<>();
    Map<Object, String> byId = new HashMap<>();
    for (int i = 0; i < RandomDocuments.rounds(20_000); i++) {
      Object id = documents.value(i % 3);
      String fingerprint = fingerprint(fingerprinter, record(id, ""));
      if (!fingerprint.equals(NONE)) {
        Object same = asText(id);
        assertThat(byFingerprint.computeIfAbsent(fingerprint, f -> same)).isEqualTo(same);
        assertThat(byId.computeIfAbsent(same, s -> fingerprint)).isEqualTo(fingerprint);
      }
    }
    assertThat(byId).hasSizeGreaterThan(5000);
  }

  private static Object asText(Object id) {
    if (id instanceof Map<?, ?> map) {
      Map<Object, Object> copy = new HashMap<>();
      map.forEach((name, member) -> copy.put(name, asText(member)));
      return copy;
    }
    return id instanceof List<?> list
        ? list.stream().map(IdentityTest::asText).toList()
        : Objects.toString(id, null);
  }
}
