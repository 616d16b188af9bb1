package io.kafkadedup.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A real Redis on a free loopback port, with a password. It is killed when the JVM ends. */
public final class RedisServer implements AutoCloseable {
  public static final String PASSWORD = "s3cret-Pa55word";

  private final Scratch scratch = new Scratch("redis");
  private final Path log = scratch.path().resolve("output");
  private final Thread killer = new Thread(this::discard);
  private final List<String> command = new ArrayList<>();
  private final int port;
  private volatile @Nullable Process process;

  /** Starts Redis 6.2. Each setting is a line of {@code redis.conf}. */
  public RedisServer(String... settings) {
    this(RedisBinary.EMBEDDED, Ports.free(), List.of(settings));
  }

  /** Starts a Sentinel if a setting begins with that word. */
  public RedisServer(RedisBinary binary, int port, List<String> settings) {
    this.port = port;
    List<String> lines = new ArrayList<>();
    lines.addAll(List.of("bind 127.0.0.1", "port " + port, "requirepass " + PASSWORD));
    boolean sentinel = settings.stream().anyMatch(line -> line.startsWith("sentinel "));
    if (!sentinel) {
      lines.addAll(List.of("save \"\"", "masterauth " + PASSWORD));
    }
    lines.addAll(settings);
    try {
      Path file = Files.write(scratch.path().resolve("redis.conf"), lines);
      command.addAll(List.of(binary.command(), file.toString()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (sentinel) {
      command.add("--sentinel");
    }
    Runtime.getRuntime().addShutdownHook(killer);
    start();
  }

  public int port() {
    return port;
  }

  /** The value for {@code redis.uri}. */
  public String uri() {
    return uriAt(port);
  }

  static String uriAt(int port) {
    return "redis://:" + PASSWORD + "@127.0.0.1:" + port;
  }

  /** Runs a command on a connection of its own. See {@link RedisCli#call}. */
  public String call(String... words) {
    try (RedisCli cli = new RedisCli(port)) {
      return cli.call(words);
    }
  }

  /** A field of {@code INFO}. */
  public String info(String field) {
    return call("INFO", "all")
        .lines()
        .filter(line -> line.startsWith(field + ":"))
        .map(line -> line.substring(field.length() + 1))
        .findFirst()
        .orElse("");
  }

  /** Starts it again after {@link #stop}, on the same port, and waits until it serves. */
  public void start() {
    ProcessBuilder builder = new ProcessBuilder(command).directory(scratch.path().toFile());
    try {
      Process started = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
      process = started;
      await()
          .atMost(Duration.ofMinutes(1))
          .pollInterval(Duration.ofMillis(10))
          .until(() -> !started.isAlive() || isReady());
      if (!started.isAlive()) {
        throw new IllegalStateException("Redis did not start:\n" + output());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends SIGKILL. The data is lost, unless the settings have Redis persist it. */
  public void stop() {
    Process running = process;
    if (running != null) {
      running.destroyForcibly().onExit().join();
    }
  }

  @Override
  public void close() {
    discard();
    try {
      Runtime.getRuntime().removeShutdownHook(killer);
    } catch (IllegalStateException expected) {
      // This JVM is already shutting down, and the hook does the same work.
    }
  }

  private void discard() {
    stop();
    scratch.close();
  }

  private boolean isReady() throws IOException {
    String output = output();
    return output.contains("Ready to accept connections") || output.contains("+monitor");
  }

  private String output() throws IOException {
    return new String(Files.readAllBytes(log), UTF_8);
  }
}
