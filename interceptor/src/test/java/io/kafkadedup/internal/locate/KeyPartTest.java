package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.fingerprint;
import static io.kafkadedup.internal.locate.Ids.fingerprinter;
import static io.kafkadedup.internal.locate.Ids.json;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.record;
import static io.kafkadedup.internal.locate.Ids.typed;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ids from headers, keys, timestamps and locators, and composites and alternatives of parts. */
class KeyPartTest {

  @Test
  void aHeaderIsTheLastWithExactlyThatName() {
    assertThat(fingerprint("header:id", record(null, "", "id", "1", "id", "2", "ID", "3")))
        .isEqualTo(typed("2"));
    assertThat(fingerprint("header:id", record(null, "", "orig-id", "1"))).isEqualTo(NONE);
    assertThat(fingerprint("header:id", record(null, "", "id", "1", "id", null))).isEqualTo(NONE);
    assertThat(fingerprint("header:id", record(null, "", "id", ""))).isEqualTo(NONE);
  }

  @Test
  void aKeyIsSearchedLikeAValue() {
    var record = record(json("{'order':{'id':7}}"), json("{'order':{'id':8}}"));
    assertThat(fingerprint("key:order.id", record)).isEqualTo(typed("7"));
    assertThat(fingerprint(fingerprinter("key:id", true), record)).isEqualTo(typed("7"));
    assertThat(fingerprint("key:id", record(null, "{}"))).isEqualTo(NONE);
  }

  @Test
  void aTimestampIsPartOfACompositeUnlessItIsMissing() {
    String key = "record:key+record:timestamp";
    var stamped =
        new ConsumerRecord<>(
            "topic",
            0,
            0,
            17,
            TimestampType.CREATE_TIME,
            0,
            0,
            "k",
            "v",
            new RecordHeaders(),
            Optional.empty());
    assertThat(fingerprint(key, stamped)).isEqualTo(typed("k", "17"));
    assertThat(fingerprint(key, record("k", "v"))).isEqualTo(NONE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{'a':1}", "{'a':1,'b':null}", "{'a':1,'b':''}", "{'a':1,'b':[]}"})
  void aCompositeWithAPartMissingIsNoId(String value) {
    assertThat(path("a+b", json(value))).isEqualTo(NONE);
  }

  @Test
  void theFirstAlternativeThatIsPresentIsTheId() {
    assertThat(path("a+b|c|d", map("a", 1, "b", 2, "c", 3))).isEqualTo(typed("1", "2"));
    assertThat(path("a+b|c|d", map("a", 1, "c", "", "d", 4))).isEqualTo(typed("4"));
    assertThat(fingerprint("id|header:id", record(null, "{broken", "id", "5")))
        .isEqualTo(typed("5"));
  }

  @Test
  void mapKeysAreMatchedByTheirText() {
    assertThat(path("7", new TreeMap<>(Map.of(7, "x")))).isEqualTo(typed("x"));
    assertThat(path("DAYS", Map.of(ChronoUnit.DAYS, "x"))).isEqualTo(typed("x"));
    assertThat(path("`a.b`.c", map("a.b", map("c", 1), "a", map("b", map("c", 2)))))
        .isEqualTo(typed("1"));
  }

  @Test
  void aLocatorsIdFollowsTheSameRules() {
    Function<Object, String> located =
        id ->
            fingerprint(
                Fingerprinter.of(r -> id, "group", IdScope.NAMESPACE, "topic"), record(null, ""));
    assertThat(located.apply(42)).isEqualTo(typed("42"));
    assertThat(Stream.of(null, "", 0.5, new Object()).map(located)).containsOnly(NONE);
  }

  @Test
  void showsAnIdShortAndWithoutControlCharacters() {
    Fingerprinter shown = fingerprinter("none|a+b+header:h", false);
    var record = record(null, map("a", "é".repeat(999), "b", map("x", 1)), "h", "a\n");
    assertThat(shown.idText(record)).isEqualTo("é".repeat(64) + "...+{...}+0x610a");
    assertThat(shown.idText(record(null, "{}"))).isNull();
  }
}
