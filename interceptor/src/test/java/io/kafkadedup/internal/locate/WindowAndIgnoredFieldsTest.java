package io.kafkadedup.internal.locate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.TopicSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class WindowAndIgnoredFieldsTest {

  @ParameterizedTest
  @EnumSource(IdScope.class)
  void eachWindowAndEachListOfIgnoredFieldsHasIdsOfItsOwn(IdScope scope) {
    assertThat(
            List.of(
                fingerprint(scope, Map.of()),
                fingerprint(scope, Map.of("window", "10s")),
                fingerprint(scope, Map.of("window", "11s")),
                fingerprint(scope, Map.of("ignore.fields", "a")),
                fingerprint(scope, Map.of("ignore.fields", "a,b")),
                fingerprint(scope, Map.of("ignore.fields", "`a,b`")),
                fingerprint(scope, Map.of("ignore.fields", "a", "window", "10s"))))
        .doesNotHaveDuplicates();
  }

  @Test
  void equivalentSettingsGiveTheSameFingerprint() {
    assertThat(fingerprint(IdScope.TOPIC, Map.of("window", "60s", "ignore.fields", "b[*].c,a")))
        .isEqualTo(
            fingerprint(
                IdScope.TOPIC,
                Map.of("window", "PT1M", "ignore.fields", List.of("`a`", " value:b[*].c", "a"))));
  }

  @Test
  void aTopicWithNeitherSettingKeepsTheDocumentedFingerprint() {
    assertThat(
            fingerprint(
                IdScope.TOPIC,
                Map.of(
                    "window", "1s",
                    "ignore.fields", "a",
                    "topic.orders.window", "",
                    "topic.orders.ignore.fields", "")))
        .isEqualTo("76bccbce5186b71049263e94");
  }

  @Test
  void aTopicMayHaveItsOwnWindow() {
    DedupSettings settings = DedupSettings.forCache(Map.of("topic.a.b.window", "5m"));
    assertThat(settings.topic("a.b").window()).hasMinutes(5);
    assertThat(settings.topic("c").window()).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          window                | 10       | with its unit
          topic.a.window        | 0s       | from 1ms
          ignore.fields         | a b      | a comma or the end
          ignore.fields         | a,,b     | a name at character 3
          ignore.fields         | items.*  | items[*].ts
          ignore.fields         | key:a    | paths in the value
          topic.a.ignore.fields | $.a      | not JSONPath
          unique.key            | a[*].id  | an index from 0
          """)
  void refusesABadValueAtStartUp(String name, String value, String advice) {
    assertThatThrownBy(() -> DedupSettings.forCache(Map.of(name, value)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll(name, advice);
  }

  private static String fingerprint(IdScope scope, Map<String, ?> more) {
    Map<String, Object> all = new HashMap<>(more);
    all.put("unique.key", "order.id");
    TopicSettings own = DedupSettings.forCache(all).topic("orders");
    return Ids.fingerprint(
        Fingerprinter.of(own.uniqueKey(), false, "billing", scope, "orders")
            .withWindow(own.window()),
        Ids.record(null, Ids.json("{'order':{'id':42}}")));
  }
}
