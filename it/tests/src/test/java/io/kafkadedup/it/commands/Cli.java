package io.kafkadedup.it.commands;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.RedisServer;
import io.kafkadedup.it.support.Scratch;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs the packaged jar, and keeps its standard output and error apart. */
final class Cli {
  record Result(int code, String out, String err) {
    Result assertCode(int expected) {
      assertThat(code).as(out + err).isEqualTo(expected);
      assertThat(out + err).doesNotContain(RedisServer.PASSWORD, "\tat ");
      return this;
    }

    void assertFailure(int expected, String... words) {
      assertCode(expected);
      assertThat(out).isEmpty();
      assertThat(err).hasLineCount(1).contains(words);
    }

    /** All of standard output, as one document. */
    JsonNode json() throws IOException {
      return new ObjectMapper()
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .readTree(out);
    }
  }

  private final List<String> javaOptions = new ArrayList<>(List.of("-XX:TieredStopAtLevel=1"));
  private final Map<String, String> environment = new HashMap<>(Map.of("LC_ALL", "C.UTF-8"));
  private String input = "";
  private boolean closesInput = true;

  Cli java(String option) {
    javaOptions.add(option);
    return this;
  }

  Cli env(String name, String value) {
    environment.put(name, value);
    return this;
  }

  Cli typing(String text) {
    input = text;
    return this;
  }

  Cli withInputLeftOpen() {
    closesInput = false;
    return this;
  }

  /** The words are split at spaces, and then each {@code %s} takes one of the values. */
  Result run(String words, Object... values) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(javaOptions);
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-jar", Jars.agent().toString()));
    if (!words.isEmpty()) {
      command.addAll(List.of(String.format(words.replace(' ', '\0'), values).split("\0", -1)));
    }
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().keySet().removeIf(name -> name.matches("(DEDUP|JAVA_TOOL|JDK_JAVA)_.*"));
    builder.environment().putAll(environment);
    try (Scratch scratch = new Scratch("command")) {
      Path out = scratch.path().resolve("out");
      Path err = scratch.path().resolve("err");
      Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      try {
        if (closesInput) {
          try (OutputStream in = process.getOutputStream()) {
            in.write(input.getBytes(UTF_8));
          }
        }
        assertThat(process.waitFor(3, MINUTES)).as("the command ended").isTrue();
        return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
      } finally {
        process.destroyForcibly();
      }
    }
  }
}
