package io.kafkadedup.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.awaitility.core.ConditionTimeoutException;

/** A forked JVM, with its standard output and error kept together. Closing it kills it. */
public final class Jvm implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Scratch scratch = new Scratch("jvm");
  private final Path log = scratch.path().resolve("output");
  private final Thread killer = new Thread(this::discard);
  private final Process process;

  /** Starts this JDK's {@code java}. */
  public Jvm(List<String> arguments) {
    this(Path.of(System.getProperty("java.home")), Map.of(), arguments);
  }

  /** Starts {@code java}. Of the variables that steer an agent, it sees only those given. */
  public Jvm(Path javaHome, Map<String, String> environment, List<String> arguments) {
    List<String> command = new ArrayList<>(arguments);
    command.add(0, javaHome.resolve("bin/java").toString());
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().keySet().removeIf(name -> name.matches("(OTEL|DEDUP|JAVA_TOOL)_.*"));
    builder.environment().putAll(environment);
    try {
      process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Runtime.getRuntime().addShutdownHook(killer);
  }

  public OutputStream input() {
    return process.getOutputStream();
  }

  /** All that it has printed so far. */
  public String output() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public void awaitOutput(String text) {
    waitFor("print " + text, () -> !process.isAlive() || output().contains(text));
    if (!output().contains(text)) {
      throw new AssertionError("The JVM ended without printing " + text + ":\n" + output());
    }
  }

  /** Waits for the end, and returns the exit code. */
  public int awaitExit() {
    waitFor("end", () -> !process.isAlive());
    return process.exitValue();
  }

  /** Sends SIGTERM. */
  public void terminate() {
    process.destroy();
  }

  /** Sends SIGKILL, and waits for the end. */
  public void kill() {
    process.destroyForcibly().onExit().join();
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
    kill();
    scratch.close();
  }

  private void waitFor(String what, BooleanSupplier condition) {
    try {
      await().atMost(PATIENCE).pollInterval(Duration.ofMillis(25)).until(condition::getAsBoolean);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError("The JVM did not " + what + ":\n" + output(), e);
    }
  }
}
