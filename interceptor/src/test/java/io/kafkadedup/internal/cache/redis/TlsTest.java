package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.Handles.claims;
import static io.kafkadedup.internal.cache.redis.Handles.failure;
import static io.kafkadedup.internal.cache.redis.Handles.swap;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.TimedCache;
import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.RedisBinary;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Needs {@code redis-server} and {@code openssl} on the PATH. */
@Tag("full")
class TlsTest {
  private static final String STORE_PASSWORD = "changeit";
  private static final List<String> PROPERTIES = List.of("trustStore", "keyStore");

  @TempDir private static Path directory;

  private final int port = Ports.free();

  @BeforeAll
  static void makeACertificateForBothSides() throws Exception {
    run(
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -days 2"
            + " -subj /CN=test -addext subjectAltName=DNS:localhost");
    run(
        "openssl pkcs12 -export -inkey key.pem -in cert.pem -out store.p12 -passout pass:"
            + STORE_PASSWORD);
  }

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
        TimedCache cache = Handles.open(uri(host) + options)) {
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
        TimedCache cache = Handles.open(uri(host))) {
      assertThat(failure(cache)).hasMessageContaining("failed the TLS handshake");
      assertThat(server.call("DBSIZE")).isEqualTo("0");
      assertThat(log.lines).isEmpty();
    }
  }

  private RedisServer server(String clientCertificate) {
    return new RedisServer(
        RedisBinary.SYSTEM,
        Ports.free(),
        List.of(
            "tls-port " + port,
            "tls-cert-file " + directory.resolve("cert.pem"),
            "tls-key-file " + directory.resolve("key.pem"),
            "tls-ca-cert-file " + directory.resolve("cert.pem"),
            "tls-auth-clients " + clientCertificate));
  }

  private String uri(String host) {
    return "rediss://:" + RedisServer.PASSWORD + "@" + host + ":" + port;
  }

  private static void use(String store) {
    System.setProperty("javax.net.ssl." + store, directory.resolve("store.p12").toString());
    System.setProperty("javax.net.ssl." + store + "Password", STORE_PASSWORD);
  }

  private static void run(String command) throws IOException, InterruptedException {
    Path output = directory.resolve("output");
    ProcessBuilder builder = new ProcessBuilder(command.split(" ", -1));
    builder.directory(directory.toFile()).redirectErrorStream(true).redirectOutput(output.toFile());
    assertThat(builder.start().waitFor()).as(Files.readString(output)).isZero();
  }
}
