package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.fingerprint;
import static io.kafkadedup.internal.locate.Ids.id;
import static io.kafkadedup.internal.locate.Ids.json;
import static io.kafkadedup.internal.locate.Ids.last;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.raw;
import static io.kafkadedup.internal.locate.Ids.record;
import static io.kafkadedup.internal.locate.Ids.typed;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.spi.IdLocator;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Fingerprints are stored, so these can never change. They were worked out from the definition in
 * docs/stored-format.md with the reference implementation of XXH3, not with this code.
 */
class FingerprintTest {
  private static final ConsumerRecord<?, ?> ORDER = record(null, json("{'order':{'id':42}}"));

  private static final class Fixed implements IdLocator {
    @Override
    public Object locate(ConsumerRecord<?, ?> record) {
      return 42;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "TOPIC, 76bccbce5186b71049263e94",
    "PARTITION, ffb2ac1da132eec9cc3714e0",
    "NAMESPACE, 331fd74f1d644fad9d231a87"
  })
  void isFixedForEachScopeWhetherTheIdIsFoundOrTyped(IdScope scope, String expected) {
    Fingerprinter orders =
        Fingerprinter.of(UniqueKey.parse("value:`order`.id"), false, "billing", scope, "orders");
    assertThat(fingerprint(orders, ORDER)).isEqualTo(expected);
    assertThat(orders.locate(ORDER.partition(), List.of("42"))).isTrue();
    assertThat(last(orders)).isEqualTo(expected);
  }

  @Test
  void isFixedForALocatorAndForASuppliedId() {
    assertThat(
            fingerprint(Fingerprinter.of(new Fixed(), "billing", IdScope.TOPIC, "orders"), ORDER))
        .isEqualTo("baa0f14fda924edc38065330");
    Fingerprinter given = Fingerprinter.forSuppliedIds("billing");
    assertThat(given.locateSupplied(42L)).isTrue();
    assertThat(last(given)).isEqualTo("87c2b13a044bcd34c5e44a17");
    assertThat(given.locateSupplied("")).isFalse();
  }

  @Test
  void isFixedForEachKindOfValue() {
    assertThat(typed("a", "é😀")).isEqualTo("a6ac5d181b89e11d26025e9e");
    assertThat(id(raw("\u0080"))).isEqualTo("0f6c1f7007182e32d02704ad");
    assertThat(id("x".repeat(5000))).isEqualTo("8adcf4a3c065ec6f07d75f31");
    assertThat(id(Arrays.asList("a", null, ""))).isEqualTo("1454893c28df6e36b2f23ab1");
    assertThat(id(Set.of("a", "b"))).isEqualTo("9333229164ee3e5139d2182e");
    assertThat(id(map("a", 1, "b", List.of(2)))).isEqualTo("181c76e37a3863f5adec562d");
    assertThat(path("record:value", map("price", 9.99))).isEqualTo("3e54b53098fd2d6fbc47bf49");
  }

  @Test
  void isFixedForContentWithinAWindowAndForAMatch() {
    UniqueKey content =
        UniqueKey.parse("record:content").ignoring(IgnoredFields.parse("b[*].c, at"));
    assertThat(
            fingerprint(
                Fingerprinter.of(content, false, "billing", IdScope.TOPIC, "orders")
                    .withWindow(Duration.ofSeconds(10)),
                record(null, json("{'at':1,'m':'a','n':[-1.50,1200,0.0,true,null]}"))))
        .isEqualTo("7aaa9083c98b6cdaaf2d679b");
    UniqueKey match = UniqueKey.parse("lower(match(record:value, `(x)|(.)-(.)`))");
    assertThat(
            fingerprint(
                Fingerprinter.of(match, false, "billing", IdScope.TOPIC, "orders"),
                record(null, "A-B")))
        .isEqualTo("5660f8a281f2b132d5d573c8");
  }

  @Test
  void coversTheNamespaceTheTopicAndTheSetting() {
    assertThat(
            List.of(
                in("ab", "c", "order.id"),
                in("a", "bc", "order.id"),
                in("a", "c", "order.id"),
                in("a", "c", "order.id|id")))
        .doesNotHaveDuplicates();
  }

  private static String in(String namespace, String topic, String key) {
    return fingerprint(
        Fingerprinter.of(UniqueKey.parse(key), false, namespace, IdScope.TOPIC, topic), ORDER);
  }
}
