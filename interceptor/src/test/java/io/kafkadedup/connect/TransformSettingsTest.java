package io.kafkadedup.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransformSettingsTest extends TransformFixture<SinkRecord> {
  @Test
  void acceptsTheKeysThatConnectPassesAlong() {
    var transform = transform("type=Deduplicate", "predicate=p", "negate=true", "plugin.version=1");
    transform.apply(new SinkRecord("t", 0, null, null, null, Map.of("id", 1), 0));
    assertThat(transform.apply(new SinkRecord("t", 0, null, null, null, Map.of("id", 1), 1)))
        .isNull();
  }

  @Test
  void validatesSettingsThatHaveOnlyATopicsOwnKey() {
    assertThat(errors(Map.of("topic.a.b.unique.key", "id", "redelivery", "DROP"))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "redelivery,drop_committed",
    "redelivery,drop_processed",
    "redelivery,never",
    "groups,billing",
    "ttl,60"
  })
  void refusesByNameInValidationAndAtStart(String name, String value) {
    assertThat(errors(Map.of(name, value))).singleElement().asString().contains(name, value);
    assertThatThrownBy(() -> transform(name + "=" + value))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll(name, value);
  }

  @Test
  void suggestsTheNearestNameForAnUnknownSetting() {
    assertThatThrownBy(() -> transform("cache.methd=redis"))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("Did you mean cache.method");
  }

  @Test
  void needsANamespaceForRedis() {
    assertThatThrownBy(() -> transform("cache.method=redis", "redis.uri=redis://127.0.0.1:1"))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("namespace");
  }

  private static List<String> errors(Map<String, String> settings) {
    return new Deduplicate<SinkRecord>()
        .config().validate(settings).stream().flatMap(v -> v.errorMessages().stream()).toList();
  }
}
