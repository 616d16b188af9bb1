package io.kafkadedup.it.agent;

import static org.assertj.core.api.Assertions.assertThat;

import com.dynatrace.hash4j.hashing.Hashing;
import com.fasterxml.jackson.core.JsonFactory;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The journal from each jar, with the application's own kafka-clients. */
class JournalJarsIT {
  private static final String OLDEST = "kafka-clients-2.0.1";
  private static final String NEWEST = "newest";

  static Stream<Arguments> matrix() {
    if (!Boolean.getBoolean("dedup.full")) {
      return Stream.of(Arguments.of("agent", OLDEST));
    }
    return Stream.of("thin", "all", "agent")
        .flatMap(
            jar ->
                Stream.of(OLDEST, "kafka-clients-2.8.2", "kafka-clients-3.9.1", NEWEST)
                    .map(client -> Arguments.of(jar, client)));
  }

  /** Two groups in a row share a namespace. The second has only the journal to go by. */
  @ParameterizedTest
  @MethodSource("matrix")
  void idsOutlastTheirConsumer(String jar, String client) {
    Launch launch = new Launch();
    if (!client.equals(NEWEST)) {
      launch.without(Launch.KAFKA).with(Launch.jar(client));
    }
    List<String> arguments = new ArrayList<>();
    List<String> settings =
        List.of("cache.method=kafka", "redelivery=drop", "namespace=" + Broker.unique("orders"));
    if (jar.equals("agent")) {
      launch.agent(Orders.BY_ID + "," + String.join(",", settings));
    } else {
      addJars(launch, jar);
      arguments.add("interceptor.classes=io.kafkadedup.DedupInterceptor");
      arguments.add("dedup.unique.key=order.id");
      settings.forEach(setting -> arguments.add("dedup." + setting));
    }
    arguments.addAll(List.of("--", "--", "group.id=" + Broker.unique("second")));

    Run run = launch.read(Orders.TOPIC, arguments.toArray(String[]::new));

    run.consumers().get(0).assertHandled(Orders.ONE_PER_ID);
    assertThat(run.consumers().get(1).linesWith("Restored 3 ids")).as(run.output()).hasSize(1);
    assertThat(Run.offsets(run.consumers().get(1).output())).doesNotContain(0L, 1L, 4L);
    assertThat(run.linesWith("WARN io.kafkadedup")).isEmpty();
    assertThat(run.output()).doesNotContain("ERROR", "skipped");
    assertThat(run.linesWith("[kafka-dedup-journal")).noneMatch(line -> line.contains("WARN"));
  }

  private static void addJars(Launch launch, String jar) {
    if (jar.equals("all")) {
      launch.with(Jars.selfContained());
    } else {
      launch.with(
          Jars.thin(), Jars.of(Caffeine.class), Jars.of(Hashing.class), Jars.of(JsonFactory.class));
    }
  }

  @Test
  @Tag("full")
  void underTheAgentAnOldClientThatCommitsInTheBackgroundRunsUnfiltered() {
    Run run =
        new Launch()
            .without(Launch.KAFKA)
            .with(Launch.jar("kafka-clients-3.9.1"))
            .agent(Orders.BY_ID + ",cache.method=kafka")
            .read(Orders.TOPIC, "group.protocol=consumer", "enable.auto.commit=true");

    run.assertHandled(Orders.ALL);
    assertThat(run.linesWith("runs UNFILTERED")).singleElement().asString().contains("KAFKA-18641");
  }

  @Test
  @Tag("full")
  void anUndeployedApplicationsLoaderIsCollected() {
    Run run =
        new Launch().agent(Orders.BY_ID + ",cache.method=kafka").readInContainer(Orders.TOPIC);

    assertThat(run.assertHandled(Orders.ONE_PER_ID).output()).contains("Restored", "collected");
  }

  @Test
  @Tag("full")
  void aConsumerThatIsNeverClosedDoesNotKeepTheJvmAlive() {
    new Launch()
        .agent(Orders.BY_ID + ",cache.method=kafka")
        .read(Orders.TOPIC, "app.close=false")
        .assertHandled(Orders.ONE_PER_ID);
  }
}
