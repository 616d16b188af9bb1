package io.kafkadedup.it.demo;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.it.support.Jars;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DemoIT {
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  @TempDir Path directory;
  @TempDir Path temporary;
  private Process demo;

  @AfterEach
  void stop() {
    demo.destroy();
    demo.onExit().join();
  }

  @Test
  void showsThatDuplicatesGoAndNothingIsLost() throws IOException {
    start();

    assertThat(exitCode()).as(output()).isZero();
    assertThat(output().replaceAll(" +", " "))
        .contains(
            "Sending 1239 records with 1000 distinct ids",
            "without kafka-dedup 1239 1239 0 0 239",
            "with the interceptor 1239 1000 239 0 0",
            "with the agent 1239 1000 239 0 0",
            "Restored 1000 ids of payments-0",
            "with a journal, killed 2478 1000 1478 0 0",
            "Kafka delivers the batch again",
            "with once, evicted 1239 1000 239 0 0",
            "kafka.dedup.records{dedup.outcome=unique} 1000",
            "kafka.dedup.cache.size 1000",
            "kafka.dedup.duplicates{dedup.action=drop}");
    assertThat(output().lines()).filteredOn(line -> line.contains("seeks back")).hasSize(3);
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void readsAFileAsWindowsSavesIt() throws IOException {
    Files.writeString(
        directory.resolve("my orders.jsonl"),
        "\uFEFF{\"id\":\"é\"}\r\n\r\n{\"id\":2}\r\nnot JSON\r\n{\"id\":\"é\"}\r\n{\"id\":\"2\"}",
        UTF_16LE);
    start("my orders.jsonl", "id");

    assertThat(exitCode()).as(output()).isZero();
    assertThat(output().replaceAll(" +", " "))
        .contains("with the interceptor 5 3 2 0 0", "with the agent 5 3 2 0 0", "killed 9 3 6 0 0");
  }

  @ParameterizedTest
  @CsvSource({
    "missing.jsonl, id, cannot read the file missing.jsonl",
    "orders.jsonl, order..id, bad KEY",
    "orders.jsonl, ordr.id, The first line has the fields: order"
  })
  void refusesBadInputBeforeTheBrokerStarts(String file, String key, String message)
      throws IOException {
    Files.writeString(directory.resolve("orders.jsonl"), "{\"order\":{\"id\":1}}\n");
    start(file, key);

    assertThat(exitCode()).isEqualTo(2);
    assertThat(output()).hasLineCount(1).contains(message);
  }

  @Test
  void leavesNoProcessOrFileWhenItIsStopped() throws IOException {
    start();
    await().atMost(PATIENCE).until(() -> output().contains("Reading"));
    List<ProcessHandle> jvms =
        await()
            .atMost(PATIENCE)
            .until(() -> demo.descendants().toList(), found -> found.size() == 2);

    demo.destroy();

    assertThat(exitCode()).isEqualTo(143);
    assertThat(jvms).noneMatch(ProcessHandle::isAlive);
    assertThat(temporary).isEmptyDirectory();
    assertThat(output()).doesNotContain("Exception");
  }

  private void start(String... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, Jars.root().resolve("it/demo.sh").toString());
    ProcessBuilder builder = new ProcessBuilder(command).directory(directory.toFile());
    builder.environment().put("TMPDIR", temporary.toString());
    builder.redirectErrorStream(true).redirectOutput(directory.resolve("output").toFile());
    demo = builder.start();
  }

  private int exitCode() {
    await().atMost(PATIENCE).until(() -> !demo.isAlive());
    return demo.exitValue();
  }

  private String output() throws IOException {
    return Files.readString(directory.resolve("output"));
  }
}
