package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.awaitRecovery;
import static io.kafkadedup.internal.cache.redis.RedisCaches.eventually;
import static io.kafkadedup.internal.cache.redis.RedisCaches.failure;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import io.kafkadedup.Deduplicator;
import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.slf4j.LoggerFactory;

class SecretsTest {
  @TempDir private Path directory;

  @ParameterizedTest
  @CsvSource({"'', default", "app@, app", "app:@, app"})
  void usesAChangedPasswordAtTheNextConnectAndLogsNeither(String credentials, String user)
      throws IOException {
    Path file = Files.writeString(directory.resolve("password"), "hunter2\n");
    Logger root = (Logger) LoggerFactory.getLogger("ROOT");
    Level level = root.getLevel();
    root.setLevel(Level.DEBUG);
    try (RedisServer server = new RedisServer();
        LogLines log = new LogLines()) {
      server.call("ACL", "SETUSER", user, "on", "~*", "+@all", ">hunter2");
      String uri = "redis://" + credentials + "127.0.0.1:" + server.port();
      try (Poller poller = new Poller(uri, "dedup.redis.password.file", file.toString())) {
        assertThat(poller.poll(0, 0, List.of("a", "a"))).isOne();

        Files.writeString(file, "hunter3\n");
        server.call("ACL", "SETUSER", user, "<hunter2", ">hunter3");
        server.call("CLIENT", "KILL", "TYPE", "normal");

        assertThat(poller.poll(0, 2, List.of("a", "b"))).isOne();
      }
      assertThat(log.lines).isNotEmpty().noneMatch(line -> line.contains("hunter"));
    } finally {
      root.setLevel(level);
    }
  }

  @Test
  void checksThePollThatFindsItsCredentialsExpired() throws IOException {
    try (RedisServer server = new RedisServer();
        FakeHostedRedis endpoint =
            new FakeHostedRedis(FakeHostedRedis.Service.SERVERLESS, server)) {
      Path file = Files.writeString(directory.resolve("token"), RedisServer.PASSWORD);
      try (Poller poller =
          new Poller(
              "redis://127.0.0.1:" + endpoint.port(), "dedup.redis.password.file", "" + file)) {
        assertThat(poller.poll(0, 0, List.of("a"))).isOne();
        endpoint.expireLogins();

        assertThat(poller.poll(0, 1, List.of("a", "b"))).isOne();
      }
    }
  }

  @Test
  void namesAFileThatIsWrongOrGoneAndRecoversWhenItIsRight() throws IOException {
    Path file = Files.writeString(directory.resolve("password"), "hunter2");
    try (RedisServer server = new RedisServer();
        ByteCache cache =
            RedisCaches.open(
                "redis://127.0.0.1:" + server.port(), "redis.password.file", "" + file)) {
      assertThat(failure(cache))
          .hasMessageContaining("refused the user or password in redis.password.file " + file)
          .hasMessageNotContaining("hunter");

      Files.delete(file);
      eventually().until(() -> failure(cache).getMessage().contains(file + " does not exist"));
      assertThat(CacheFailure.kindOf(failure(cache))).isEqualTo("authentication");

      Files.writeString(file, RedisServer.PASSWORD);
      awaitRecovery(cache);
    }
  }

  @Test
  void servesTheDeduplicator() throws IOException {
    Path file = Files.writeString(directory.resolve("password"), RedisServer.PASSWORD);
    try (RedisServer server = new RedisServer();
        Deduplicator deduplicator =
            Deduplicator.create(
                Map.of(
                    "cache.method",
                    "redis",
                    "namespace",
                    "test",
                    "redis.uri",
                    "redis://127.0.0.1:" + server.port(),
                    "redis.password.file",
                    file))) {
      assertThat(deduplicator.status("a")).isEqualTo(Deduplicator.Status.FREE);
    }
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, ''", "UTF-8, \uFEFF", "UTF-16LE, \uFEFF", "UTF-16BE, \uFEFF", "UTF-16LE, ''"})
  void readsAPasswordHoweverAnEditorSavedIt(Charset charset, String byteOrderMark)
      throws IOException {
    for (String end : List.of("", "\n", "\r\n", "\r", "\n\n")) {
      Path file =
          Files.writeString(
              directory.resolve("password"), byteOrderMark + " pä#ss " + end, charset);

      assertThat(new SecretFile("any", file.toString()).password()).isEqualTo(" pä#ss ");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "redis.password.file, absent, does not exist",
    "redis.password.file, directory, is not a regular file",
    "redis.password.file, '', is empty",
    "redis.password.file, 'app\nhunter2', on one line",
    "redis.password.file, hunter2é, UTF-8",
    "redis.ca.file, absent, does not exist",
    "redis.ca.file, hunter2, holds no certificate",
    "redis.ca.file, -----BEGIN CERTIFICATE-----hunter2, damaged certificate"
  })
  void refusesToStartWithAFileThatIsOfNoUse(String setting, String content, String words)
      throws IOException {
    Path file = directory.resolve("secret");
    if (content.equals("directory")) {
      Files.createDirectory(file);
    } else if (!content.equals("absent")) {
      Files.writeString(file, content, ISO_8859_1);
    }
    DedupSettings settings =
        RedisCaches.settings("rediss://127.0.0.1:" + Ports.free(), setting, file.toString());

    for (Runnable start :
        List.<Runnable>of(
            () -> RedisConnectionRegistry.check(settings),
            () -> RedisCaches.CONNECTIONS.openCache(settings))) {
      assertThatThrownBy(start::run)
          .isInstanceOf(ConfigException.class)
          .hasMessageContainingAll(setting + " " + file, words)
          .hasMessageNotContaining("hunter");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "redis://:hunter2@127.0.0.1, redis.password.file, file, keep one",
    "redis://127.0.0.1, redis.ca.file, file, use rediss://",
    "redis://127.0.0.1, redis.sentinel.password, hunter2, needs redis-sentinel://",
    "redis-sentinel://127.0.0.1#main, redis.sentinel.username, app, redis.sentinel.password"
  })
  void refusesASettingThatDoesNotFitTheUri(String uri, String setting, String value, String words) {
    DedupSettings settings = RedisCaches.settings(uri, setting, value);

    assertThatThrownBy(() -> RedisConnectionRegistry.check(settings))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(words)
        .hasMessageNotContaining("hunter");
    assertThat(settings.toString()).doesNotContain("hunter");
  }
}
