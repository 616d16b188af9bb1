package io.kafkadedup.internal.cache.redis;

import static io.kafkadedup.internal.cache.redis.RedisCaches.eventually;
import static io.kafkadedup.internal.cache.redis.RedisCaches.failure;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Needs {@code nutcracker}, as Debian calls twemproxy. */
@Tag("full")
class TwemproxyTest {
  @AutoClose private final RedisServer first = new RedisServer();
  @AutoClose private final RedisServer second = new RedisServer();
  @AutoClose private final LogLines log = new LogLines();
  private final int port = Ports.free();
  private final String uri = "redis://:" + RedisServer.PASSWORD + "@127.0.0.1:" + port;
  private Process proxy;

  @TempDir private Path directory;

  @AfterEach
  void stop() {
    if (proxy != null) {
      proxy.destroyForcibly().onExit().join();
    }
  }

  @ParameterizedTest
  @CsvSource({"1, is one server", "2, is a proxy"})
  void dropsEveryCopy(int servers, String words) throws IOException {
    start(List.of(first, second).subList(0, servers));
    try (Poller poller = new Poller(uri)) {
      assertThat(poller.poll(0, 0, Poller.ids(0, 500))).isEqualTo(500);
      for (int partition = 1; partition <= 8; partition++) {
        assertThat(poller.poll(partition, 0, Poller.ids(partition, 300))).isZero();
      }
      assertThat(second.call("DBSIZE").equals("0")).isEqualTo(servers == 1);
      assertThat(log.lines)
          .anyMatch(line -> line.contains(words))
          .noneMatch(line -> line.startsWith("WARN"));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void keepsTheSwapsOfAKeyInOrderThoughCallsOvertakeEachOther(int servers) throws IOException {
    start(List.of(first, second).subList(0, servers));
    List<CasOperation> chains =
        IntStream.range(0, 3000)
            .mapToObj(i -> RedisCaches.write("chain" + i % 10, "" + i / 10, "" + (i / 10 + 1)))
            .toList();
    try (ByteCache cache = RedisCaches.open(uri)) {
      assertThat(RedisCaches.swap(cache, chains)).containsOnlyNulls();
      assertThat(RedisCaches.swap(cache, RedisCaches.claims("chain", 10, "late")))
          .containsOnly("300");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"?clientName=billing", "/1"})
  void namesWhatItHangsUpAt(String ending) throws IOException {
    start(List.of(first));
    try (ByteCache cache = RedisCaches.open(uri + ending)) {
      assertThat(failure(cache)).hasMessageContaining("twemproxy");
    }
  }

  private void start(List<RedisServer> servers) throws IOException {
    List<String> lines = new ArrayList<>(List.of("pool:", "  listen: 127.0.0.1:" + port));
    // Calls are dealt out over these, so they can reach a server in any order.
    lines.add("  server_connections: 4");
    lines.addAll(List.of("  redis: true", "  redis_auth: " + RedisServer.PASSWORD, "  servers:"));
    servers.forEach(server -> lines.add("   - 127.0.0.1:" + server.port() + ":1"));
    Path file = Files.write(directory.resolve("nutcracker.yml"), lines);
    // Debian puts it where only root's PATH looks.
    String command =
        Files.exists(Path.of("/usr/sbin/nutcracker")) ? "/usr/sbin/nutcracker" : "nutcracker";
    ProcessBuilder builder =
        new ProcessBuilder(
            command, "-c", file.toString(), "-a", "127.0.0.1", "-s", "" + Ports.free());
    try {
      proxy =
          builder
              .redirectErrorStream(true)
              .redirectOutput(directory.resolve("output").toFile())
              .start();
    } catch (IOException e) {
      throw new IOException("This test needs twemproxy: apt-get install nutcracker", e);
    }
    eventually()
        .ignoreExceptions()
        .untilAsserted(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
  }
}
