package io.kafkadedup.it.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.dynatrace.hash4j.hashing.Hashing;
import com.fasterxml.jackson.core.JsonFactory;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

/** How the Redis client is packed, and what it leaves behind. */
class RedisJarsIT {

  @Test
  void sharesDaemonThreadsThatEndWithTheLastConsumerBesideTheApplicationsOwnLettuce() {
    Path[] own =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .filter(jar -> jar.matches(".*(lettuce|netty|reactor|reactive-streams|authx)-.*"))
            .map(Path::of)
            .toArray(Path[]::new);
    assertThat(own).hasSizeGreaterThan(5);

    try (RedisServer redis = new RedisServer();
        Jvm jvm = redeploy(Jars.selfContained(), redis.uri(), own)) {
      Fleet.awaitSuccess(jvm);

      assertThat(jvm.output())
          .contains("first delivered: 1", "last delivered: 1", "all daemons: true", "links: 1")
          .contains("threads left: []", "loader collected: true")
          .doesNotContain("WARN", "ERROR", "io.kafkadedup.shaded");
    }
  }

  @Test
  void namesTheDependencyThatTheThinJarLacks() {
    Path[] others = {Jars.of(Caffeine.class), Jars.of(JsonFactory.class), Jars.of(Hashing.class)};
    try (RedisServer redis = new RedisServer();
        Jvm jvm = redeploy(Jars.thin(), redis.uri(), others)) {
      assertThat(jvm.awaitExit()).isOne();
      assertThat(jvm.output()).contains("ConfigException", "io.lettuce:lettuce-core");
    }
  }

  @Test
  void holdsNothingThatCanClashAndNoNativeCode() throws IOException {
    try (ZipFile jar = new ZipFile(Jars.selfContained().toFile())) {
      assertThat(jar.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName))
          .allMatch(
              name ->
                  name.matches("io/kafkadedup/.*\\.(class|lua)")
                      || name.matches("META-INF/(MANIFEST.MF|NOTICE|THIRD-PARTY.txt|[^/]*LICENSE)")
                      // Spring Boot reads every jar's copy of this file.
                      || name.matches("META-INF/spring/.*\\.AutoConfiguration\\.imports")
                      || name.matches("META-INF/services/(io.kafkadedup|org.apache.kafka)\\..*"))
          .noneMatch(name -> name.matches(".*/channel/(epoll|kqueue|uring)/.*"));
    }
  }

  @Test
  void keepsTheLicencesOfWhatItHolds() throws IOException {
    try (ZipFile jar = new ZipFile(Jars.selfContained().toFile())) {
      assertThat(text(jar, "META-INF/LICENSE")).contains("Apache License", "MIT License");
      assertThat(text(jar, "META-INF/NOTICE")).contains("Jackson");
      assertThat(text(jar, "META-INF/THIRD-PARTY.txt")).contains("Lettuce", "Netty");
    }
  }

  private static String text(ZipFile jar, String name) throws IOException {
    return new String(jar.getInputStream(jar.getEntry(name)).readAllBytes(), UTF_8);
  }

  private static Jvm redeploy(Path jar, String uri, Path... beside) {
    return new Jvm(
        List.of("-cp", Fleet.classPath(beside), Redeploy.class.getName(), jar.toString(), uri));
  }
}
