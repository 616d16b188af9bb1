package io.kafkadedup.it.agent;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsIT {
  @TempDir Path directory;

  @Test
  void eachSourceOverridesTheWeakerOnes() throws IOException {
    Path file = directory.resolve("my settings.properties");
    Files.writeString(
        file, "topics=topic-\\w+  \r\nunique.key=file\r\nttl=1m\r\nretry.timeout=11s", UTF_16);

    List<Run> consumers =
        new Launch()
            .agent("unique.key=order.id,config=" + file)
            .option("-Ddedup.unique.key=property")
            .option("-Ddedup.ttl=3m")
            .variable("DEDUP_UNIQUE_KEY", "variable")
            .variable("DEDUP_TTL", "2m")
            .variable("DEDUP_RETRY_TIMEOUT", "22s")
            .read(
                Orders.TOPIC,
                "--",
                "--",
                "group.id=" + Broker.unique("own"),
                "dedup.unique.key=shop")
            .consumers();

    assertThat(consumers.get(0).assertHandled(Orders.ONE_PER_ID).output())
        .contains("ttl=3m", "retry.timeout=22s");
    assertThat(consumers.get(1).assertHandled(Orders.ONE_PER_SHOP).linesWith("WARN"))
        .singleElement()
        .asString()
        .contains("unique.key=shop may be wrong", "differ in order.id");
  }

  @Test
  void worksThroughJavaToolOptionsWithCommasAndEqualsSignsInAValue() {
    String topics = "(?=topic)\\w{1,9}-[a-f,0-9]+";
    new Launch()
        .variable(
            "JAVA_TOOL_OPTIONS",
            "-javaagent:" + Jars.agent() + "=topics=" + topics + ",unique.key=order.id")
        .read(Orders.TOPIC)
        .assertHandled(Orders.ONE_PER_ID);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          ''; Missing setting topics
          topics=a; unique.key
          topics=a,unique.key=id,tll=5m; Did you mean ttl?
          topics=a,unique.key=id,cache.method=redis; Missing setting redis.uri
          topics=a,unique.key=id,cache.method=redis,redis.uri=http://:s3cret@localhost; redis.uri
          config=no-such.properties; no-such.properties
          """)
  void badSettingsStopTheJvmBeforeMainWithOneLine(String arguments, String message) {
    Run run = new Launch().agent(arguments).read(Orders.TOPIC);

    assertThat(run.exitCode()).as(run.output()).isEqualTo(1);
    assertThat(run.output()).hasLineCount(1).contains(message).doesNotContain("s3cret");
  }

  @Test
  void anUnknownVariableOnlyWarns() {
    Run run =
        new Launch()
            .agent(Orders.BY_ID)
            .variable("DEDUP_SERVICE_PORT", "tcp-6379")
            .variable("DEDUP_ACTON", "count")
            .read(Orders.TOPIC)
            .assertHandled(Orders.ONE_PER_ID);

    assertThat(run.linesWith("WARN"))
        .singleElement()
        .asString()
        .contains("DEDUP_SERVICE_PORT", "DEDUP_ACTON (did you mean action?)");
  }

  @Test
  void enabledFalseTurnsItOffWhateverElseIsWrong() {
    Run run =
        new Launch()
            .agent(Orders.BY_ID + ",ttl=soon,config=no-such.properties")
            .variable("DEDUP_ENABLED", "false")
            .read(Orders.TOPIC)
            .assertHandled(Orders.ALL);

    assertThat(run.linesWith("kafka-dedup")).singleElement().asString().contains("enabled=false");
  }
}
