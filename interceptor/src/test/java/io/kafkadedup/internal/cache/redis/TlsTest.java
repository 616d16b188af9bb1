package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.awaitRecovery;
import static io.kafkadedup.internal.cache.redis.RedisCaches.claims;
import static io.kafkadedup.internal.cache.redis.RedisCaches.failure;
import static io.kafkadedup.internal.cache.redis.RedisCaches.swap;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.RedisCertificate;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Needs {@code redis-server} and {@code openssl} on the PATH. */
@Tag("full")
class TlsTest {
  private static final List<String> PROPERTIES = List.of("trustStore", "keyStore");

  @AutoClose private static final RedisCertificate CERTIFICATE = new RedisCertificate();

  private final int port = Ports.free();

  @AfterEach
  void forgetTheStores() {
    for (String store : PROPERTIES) {
      System.clearProperty("javax.net.ssl." + store);
      System.clearProperty("javax.net.ssl." + store + "Password");
    }
  }

  @ParameterizedTest
  @CsvSource({"localhost, '', no", "127.0.0.1, ?verifyPeer=CA, no", "localhost, '', yes"})
  void talksToAServerThatTheJvmTrusts(String host, String options, String clientCertificate) {
    use("trustStore");
    if (clientCertificate.equals("yes")) {
      use("keyStore");
    }
    try (RedisServer server = server(clientCertificate);
        ByteCache cache = RedisCaches.open(uri(host) + options)) {
      assertThat(swap(cache, claims("id", 1000, "first"))).containsOnlyNulls();
      assertThat(swap(cache, claims("id", 1000, "second"))).containsOnly("first");
      assertThat(server.call("DBSIZE")).isEqualTo("1000");
    }
  }

  @ParameterizedTest
  @CsvSource({"localhost, false", "127.0.0.1, true"})
  void refusesAnUnknownCertificateOrOneForAnotherName(String host, boolean trusted) {
    if (trusted) {
      use("trustStore");
    }
    try (RedisServer server = server("no");
        LogLines log = new LogLines();
        ByteCache cache = RedisCaches.open(uri(host))) {
      assertThat(failure(cache)).hasMessageContaining("failed the TLS handshake");
      assertThat(server.call("DBSIZE")).isEqualTo("0");
      assertThat(log.others()).isEmpty();
    }
  }

  @Test
  void trustsTheCaFileForItsOwnConnectionsAloneAndReadsItAtEachConnect(@TempDir Path directory)
      throws IOException {
    Path file = directory.resolve("ca.pem");
    try (RedisCertificate other = new RedisCertificate();
        RedisServer server = server("no")) {
      Files.copy(other.pem(), file);
      try (ByteCache own = RedisCaches.open(uri("localhost"), "redis.ca.file", file.toString());
          ByteCache plain = RedisCaches.open(uri("localhost"))) {
        assertThat(failure(own)).hasMessageContaining("failed the TLS handshake");

        String bundle = "# Ours\n" + Files.readString(file) + Files.readString(CERTIFICATE.pem());
        Files.writeString(file, bundle.replace("\n", "\r\n"), UTF_16);

        awaitRecovery(own);
        assertThat(server.call("DBSIZE")).isEqualTo("1");
        assertThat(failure(plain)).hasMessageContaining("failed the TLS handshake");
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"localhost, true", "127.0.0.1, false"})
  void checksTheHostNameAndShowsItsOwnCertificateBesideACaFile(String host, boolean works) {
    use("keyStore");
    try (RedisServer unused = server("yes");
        ByteCache cache =
            RedisCaches.open(uri(host), "redis.ca.file", CERTIFICATE.pem().toString())) {
      assertThat(failure(cache) == null).isEqualTo(works);
    }
  }

  private RedisServer server(String clientCertificate) {
    return CERTIFICATE.serve(port, "tls-auth-clients " + clientCertificate);
  }

  private String uri(String host) {
    return "rediss://:" + RedisServer.PASSWORD + "@" + host + ":" + port;
  }

  private static void use(String store) {
    System.setProperty("javax.net.ssl." + store, CERTIFICATE.store().toString());
    System.setProperty("javax.net.ssl." + store + "Password", RedisCertificate.STORE_PASSWORD);
  }
}
