package io.kafkadedup.it.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.agent.apps.ShareApp;
import io.kafkadedup.it.agent.apps.StreamsApp;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FrameworksIT {
  private static final String JDKS = "io.kafkadedup.it.agent.Launch#jdks";

  private final Broker broker = Broker.shared();
  private final String group = Broker.unique("group");

  @ParameterizedTest
  @MethodSource(JDKS)
  void aSpringBootJarGetsEachOrderOnce(Path jdk) {
    String output = listen(new Launch().on(jdk).agent(Orders.BY_ID), Orders.TOPIC, 4);

    assertThat(Run.offsets(output)).as(output).isEqualTo(Orders.ONE_PER_ID);
    assertThat(output).containsPattern("INFO .* io.kafkadedup.agent .* is filtered");
    assertThat(output).doesNotContainIgnoringCase("warn");
  }

  @ParameterizedTest
  @MethodSource(JDKS)
  void aSpringBootJarRemembersInRedisWhatAnotherJvmWasGiven(Path jdk) {
    String topic = broker.newTopic(1);
    try (RedisServer redis = new RedisServer()) {
      String arguments = Orders.byIdIn(redis) + ",topics=" + topic;
      broker.send(topic, Orders.order(1, "a"));
      new Launch().agent(arguments).read(topic, "group.id=" + group).assertHandled(List.of(0L));
      broker.send(topic, Orders.order(1, "a"), Orders.order(2, "a"));

      String output = listen(new Launch().on(jdk).agent(arguments), topic, 2);

      assertThat(Run.offsets(output)).as(output).containsExactly(2L);
      assertThat(output).doesNotContain("WARNING: A ", "ERROR", RedisServer.PASSWORD);
    }
  }

  @Tag("full")
  @ParameterizedTest
  @MethodSource(JDKS)
  void kafkasConsoleConsumerGetsEachOrderOnce(Path jdk) {
    Run run =
        withThirdPartyJars(jdk)
            .run(
                "org.apache.kafka.tools.consumer.ConsoleConsumer",
                List.of(
                    "--bootstrap-server=" + broker.address(),
                    "--topic=" + Orders.TOPIC,
                    "--from-beginning",
                    "--max-messages=3"));

    assertThat(run.linesWith("\"order\""))
        .as(run.output())
        .map(line -> line.replaceAll("\\D", ""))
        .containsExactly("1", "2", "3");
  }

  @Tag("full")
  @ParameterizedTest
  @MethodSource(JDKS)
  void aStreamsApplicationIsLeftAlone(Path jdk, @TempDir Path state) {
    Run run =
        withThirdPartyJars(jdk)
            .run(
                StreamsApp.class.getName(),
                List.of(broker.address(), group, Orders.TOPIC, "4", state.toString()))
            .assertHandled(Orders.ALL);

    assertThat(run.linesWith("io.kafkadedup.agent "))
        .anyMatch(line -> line.contains("Kafka Streams"))
        .allMatch(line -> line.contains("skipped"));
  }

  @Tag("full")
  @ParameterizedTest
  @MethodSource(JDKS)
  void aShareConsumerIsLeftAlone(Path jdk) {
    Run run =
        withThirdPartyJars(jdk)
            .run(ShareApp.class.getName(), List.of(broker.address(), group, Orders.TOPIC, "4"))
            .assertHandled(Orders.ALL);

    assertThat(run.linesWith("io.kafkadedup.agent "))
        .singleElement()
        .asString()
        .contains("skipped: share consumers");
  }

  private String listen(Launch launch, String topic, long lastOffset) {
    try (Jvm boot =
        launch.start(
            List.of(
                "-jar",
                Jars.root().resolve("it/boot-app/target/boot-app.jar").toString(),
                "--spring.kafka.bootstrap-servers=" + broker.address(),
                "--spring.kafka.consumer.group-id=" + group,
                "--app.topic=" + topic))) {
      boot.awaitOutput("record " + topic + " 0 " + lastOffset);
      boot.terminate();
      boot.awaitExit();
      return boot.output();
    }
  }

  private static Launch withThirdPartyJars(Path jdk) {
    return new Launch()
        .on(jdk)
        .agent(Orders.BY_ID)
        .with(Launch.TEST_CLASSES)
        .with(Launch.thirdPartyJars());
  }
}
