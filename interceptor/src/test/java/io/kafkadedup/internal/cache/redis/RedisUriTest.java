package io.kafkadedup.internal.cache.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedisUriTest {

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          redis://host                              | [host:6379]            |     |        | 0 |
          REDIS://my_redis:7000/                    | [my_redis:7000]        |     |        | 0 |
          redis://:p%40s%2F+s@[::1]:1/12            | [[::1]:1]              |     | p@s/+s | 12 |
          redis://secret@host?database=3            | [host:6379]            |     | secret | 3 |
          rediss://app:a:b@c@host?verifyPeer=ca     | [host:6379]            | app | a:b@c  | 0 |
          redis-sentinel://:pw@a,b:1/2#main         | [a:26379, b:1]         |     | pw     | 2 | main
          rediss-sentinel://a?sentinelMasterId=main | [a:26379]              |     |        | 0 | main
          """)
  void readsEachPart(
      String text, String hosts, String user, String password, int database, String master) {
    RedisUri uri = RedisUri.parse("redis.uri", text);

    assertThat(uri.hosts).hasToString(hosts);
    assertThat(uri.user).isEqualTo(user);
    assertThat(uri.password).isEqualTo(password);
    assertThat(uri.database).isEqualTo(database);
    assertThat(uri.masterName).isEqualTo(master);
    assertThat(uri.tls).isEqualTo(text.startsWith("rediss"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hunter2",
        "http://:hunter2@host",
        "redis://:hunter2",
        "redis://:hunter2@",
        "redis://user:hunter2",
        "redis://:hunter2@ho st",
        "redis://:hunter2@host:0",
        "redis://:hunter2@host:99999",
        "redis://:hunter2@host/zero",
        "redis://:hunter2@host/99999999999",
        "redis://:hunter2%@host",
        "redis://hunter2/1@host",
        "redis://hunter2#x@host",
        "redis://hunter2?db=1@host",
        "redis://host?password=hunter2",
        "redis://host?verifyPeer=hunter2",
        "redis://:hunter2@host#main",
        "redis-sentinel://:hunter2@host"
      })
  void refusesABadUriWithoutQuotingIt(String uri) {
    assertThatThrownBy(() -> RedisUri.parse("dedup.redis.uri", uri))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("dedup.redis.uri")
        .hasMessageNotContaining("hunter")
        .hasNoCause();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"redis://a,b|false", "redis://a/1|true", "redis-sentinel://a#main|true"})
  void refusesAUriThatDoesNotFitTheClusterSetting(String uri, String cluster) {
    assertThatThrownBy(() -> new RedisConfig(RedisCaches.settings(uri, "redis.cluster", cluster)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("redis.cluster");
  }
}
