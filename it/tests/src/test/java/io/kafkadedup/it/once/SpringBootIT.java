package io.kafkadedup.it.once;

import static io.kafkadedup.it.consumer.Orders.until;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.dynatrace.hash4j.hashing.Hashing;
import com.fasterxml.jackson.core.JsonFactory;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An unchanged Spring Boot application, with one of our jars or with the agent. */
class SpringBootIT {
  private static final String SETTING = "--spring.kafka.consumer.properties.dedup.";

  private final Orders orders = new Orders();

  @ParameterizedTest
  @ValueSource(strings = {"thin", "agent"})
  void boot4RunsItsListenerOnce(String way) {
    assertRunsOnce(way, onBoot4(jarsOf(way)));
  }

  @Test
  @Tag("full")
  void boot4RunsItsListenerOnceWithTheSelfContainedJar() {
    assertRunsOnce("all", onBoot4(jarsOf("all")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"thin", "all", "agent"})
  @Tag("full")
  void boot3RunsItsListenerOnce(String way) {
    List<Path> classPath = new ArrayList<>(jarsOf(way));
    classPath.add(Jars.root().resolve("it/boot-app/target/classes"));
    String entries =
        Jars.classPath(classPath.toArray(Path[]::new))
            + File.pathSeparator
            + Jars.root().resolve("it/boot3-jars/target/jars")
            + "/*";

    assertThat(assertRunsOnce(way, List.of("-cp", entries, "io.kafkadedup.it.boot.BootApp")))
        .contains("(v3.5.");
  }

  @Test
  @Tag("full")
  void theJarChangesNothingWithoutTheSetting() {
    assertThat(offsets(run(onBoot4(jarsOf("all")), List.of()))).containsExactly("0", "1", "2", "3");
  }

  private static List<Path> jarsOf(String way) {
    return switch (way) {
      case "thin" ->
          List.of(
              Jars.thin(),
              Jars.of(Caffeine.class),
              Jars.of(JsonFactory.class),
              Jars.of(Hashing.class));
      case "all" -> List.of(Jars.selfContained());
      default -> List.of();
    };
  }

  private static List<String> onBoot4(List<Path> jars) {
    return List.of(
        "-Dloader.path=" + jars.stream().map(Path::toString).collect(joining(",")),
        "-cp",
        Jars.root().resolve("it/boot-app/target/boot-app.jar").toString(),
        "org.springframework.boot.loader.launch.PropertiesLauncher");
  }

  private String assertRunsOnce(String way, List<String> launch) {
    String agent =
        "-javaagent:" + Jars.agent() + "=once=true,unique.key=order.id,topics=" + orders.topic;
    String output =
        way.equals("agent")
            ? run(Stream.concat(Stream.of(agent), launch.stream()).toList(), List.of())
            : run(launch, List.of(SETTING + "once=true", SETTING + "unique.key=order.id"));

    assertThat(offsets(output)).as(output).containsExactly("0", "2");
    assertThat(output).containsOnlyOnce("once for each id").doesNotContain("ERROR");
    return output;
  }

  private String run(List<String> launch, List<String> settings) {
    orders.send("a", "a", "b", "a");
    List<String> command = new ArrayList<>(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(launch);
    command.addAll(
        List.of(
            "--spring.kafka.bootstrap-servers=" + orders.broker.address(),
            "--spring.kafka.consumer.group-id=" + orders.group,
            "--spring.kafka.consumer.auto-offset-reset=earliest",
            "--spring.kafka.listener.concurrency=2",
            "--spring.main.banner-mode=console",
            "--logging.level.org.apache.kafka=warn",
            "--app.topic=" + orders.topic));
    command.addAll(settings);
    try (Jvm jvm = new Jvm(command)) {
      jvm.awaitOutput("Started BootApp");
      until(() -> orders.committed() == 4);
      jvm.awaitOutput("record " + orders.topic + " 0 2 ");
      jvm.terminate();
      jvm.awaitExit();
      return jvm.output();
    }
  }

  private static List<String> offsets(String output) {
    return output
        .lines()
        .filter(line -> line.startsWith("record "))
        .map(line -> line.split(" ", -1)[3])
        .toList();
  }
}
