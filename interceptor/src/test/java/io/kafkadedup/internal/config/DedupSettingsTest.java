package io.kafkadedup.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DedupSettingsTest {

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          dedup.uniqe.key=id                        | Did you mean dedup.unique.key?
          dedup.topic.a.b.tll=1h                    | Did you mean dedup.topic.a.b.ttl?
          dedup.topic.a.scope=topic                 | A topic may set unique.key
          dedup.action=dorp                         | drop, tag, count. Did you mean drop?
          dedup.topic.a.action=tga                  | Did you mean tag?
          dedup.cache.method=reddis                 | Did you mean redis?
          dedup.ttl=60                              | with its unit
          dedup.ttl=0s                              | from 1ms
          dedup.ttl=PT-1S                           | from 1ms
          dedup.ttl=999999999999d                   | to 3650d
          dedup.cache.max.ids=0                     | from 1 to
          dedup.cache.max.ids=many                  | Not a number
          dedup.enable.cache.clear=yes              | true or false
          dedup.topics=orders(                      | regular expression
          dedup.topics=                             | regular expression
          dedup.namespace=                          | expected a name
          dedup.on.missing.key=fail                 | only the Connect transform
          dedup.retry.base.wait=2s                  | no more than dedup.retry.max.wait
          dedup.locator.class=a.B                   | set only one
          dedup.opentelemetry=global                | not text
          dedup.redelivery=drop_committed group.protocol=consumer | enable.auto.commit=false
          dedup.redelivery=drop_processed group.protocol=CONSUMER | enable.auto.commit=false
          dedup.on.cache.error=wait group.protocol=consumer       | enable.auto.commit=false
          dedup.redis.uri= dedup.cache.method=redis               | needs an address
          """)
  void refusesByNameAndSaysWhatIsAccepted(String given, String advice) {
    assertThatThrownBy(() -> consumer(given.split(" ", -1)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll(given.substring(0, given.indexOf('=')), advice);
  }

  @Test
  void needsToKnowWhereTheIdIs() {
    assertThatThrownBy(() -> DedupSettings.forConsumer(Map.of("dedup.ttl", "1h")))
        .hasMessageContaining("Missing setting dedup.unique.key");
  }

  @Test
  void aTransformNeedsANamespaceForRedis() {
    Map<String, String> given =
        Map.of("unique.key", "id", "cache.method", "redis", "redis.uri", "redis://h");
    assertThatThrownBy(() -> DedupSettings.forTransform(given))
        .hasMessageContaining("Missing setting namespace");
  }

  @Test
  void namesTheInterfaceThatAClassLacks() {
    assertThatThrownBy(() -> consumer("dedup.cache.method=java.lang.String").newCustomCache())
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll("dedup.cache.method", "io.kafkadedup.spi.IdCache");
  }

  @ParameterizedTest
  @CsvSource({
    "500ms, PT0.5S",
    "' 90s ', PT90S",
    "5M, PT5M",
    "36h, PT36H",
    "7d, P7D",
    "pt1h30m, PT90M"
  })
  void readsTimes(String text, Duration expected) {
    assertThat(consumer("dedup.ttl=" + text).topicDefaults().ttl()).isEqualTo(expected);
  }

  @Test
  void takesObjectsAsWellAsText() {
    DedupSettings settings =
        DedupSettings.forConsumer(
            Map.of(
                "dedup.unique.key",
                "header:id",
                "dedup.ttl",
                Duration.ofMinutes(5),
                "dedup.cache.max.ids",
                7,
                "dedup.enable.cache.clear",
                true,
                "dedup.bypass.headers",
                List.of("mine-")));
    assertThat(settings.maxTtl()).hasMinutes(5);
    assertThat(settings.cache().maxIds(1)).isEqualTo(7);
    assertThat(settings.cache().clearIntervalMs()).isEqualTo(60_000);
    assertThat(settings.bypassPrefixes()).contains("mine-", "dedup-bypass");
  }

  @Test
  void keepsTheDefaultCacheWithinATenthOfTheHeap() {
    long heap = Runtime.getRuntime().maxMemory();
    assertThat(consumer().cache().maxIds(1)).isEqualTo(1_000_000);
    assertThat(consumer().cache().maxIds((int) (heap / 1000))).isEqualTo(100);
  }

  @Test
  void leavesCustomSettingsUncheckedAndUnlogged() {
    DedupSettings settings =
        DedupSettings.forTransform(Map.of("unique.key", "id", "custom.token", "hunter2"));
    assertThat(settings.toString()).doesNotContain("hunter2");
  }

  @Test
  void describesWhatIsInForceWithoutThePassword() {
    assertThat(consumer("dedup.redis.uri=redis://:hunter2@h", "dedup.topic.a.ttl=5m").toString())
        .contains("unique.key=header:id", "ttl=1h", "topic.a.ttl=5m", "redelivery=deliver")
        .doesNotContain("hunter2");
  }

  private static DedupSettings consumer(String... settings) {
    Map<String, Object> all =
        new HashMap<>(Map.of("group.id", "g", "dedup.unique.key", "header:id"));
    for (String setting : settings) {
      all.put(
          setting.substring(0, setting.indexOf('=')), setting.substring(setting.indexOf('=') + 1));
    }
    return DedupSettings.forConsumer(all);
  }
}
