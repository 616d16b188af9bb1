package io.kafkadedup.it.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.agent.apps.Mailer;
import io.kafkadedup.it.support.Broker;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The agent's {@code once.method}. */
class OnceMethodIT {
  private static final String MAILER = Mailer.class.getName();

  @Test
  void aSlowPollLoopHandlesEachRecordOnceThoughItsBatchComesAgain() {
    String topic = Broker.shared().newTopic(1);
    Broker.shared().send(topic, "a", "a", "b");

    Run run =
        new Launch()
            .agent("once.method=io.kafkadedup.it.plain.Reader#process,namespace=billing")
            .read(
                topic,
                "max.poll.interval.ms=1000",
                "heartbeat.interval.ms=100",
                "app.stall.ms=2000")
            .assertHandled(List.of(0L, 1L, 2L));
    assertThat(run.linesWith("evicted")).isNotEmpty();
  }

  @Test
  void eachMethodOfAnApplicationWithoutKafkaRunsOnceAndBadNamesGetAnError() {
    String methods =
        String.join(
            ",",
            MAILER + "#send",
            MAILER + "#archive",
            MAILER + "#count",
            MAILER + "#sent",
            MAILER + "#book",
            "com.acme.Gone#run");
    Run run =
        new Launch()
            .without(Launch.KAFKA)
            .with(Launch.TEST_CLASSES)
            .agent("once.method=" + methods + ",namespace=mail,unique.key=id")
            .run(MAILER, List.of("a", "bad", "a", "bad", "bad", "null", "null"));

    assertThat(run.exitCode()).as(run.output()).isZero();
    assertThat(
            run.output()
                .lines()
                .filter(line -> line.matches("(sent|failed|archived|annotated) .*")))
        .as(run.output())
        .containsExactly(
            "sent a",
            "archived a",
            "failed bad",
            "archived bad",
            "sent bad",
            "sent null",
            "archived null",
            "sent null",
            "archived null",
            "annotated [archive]");
    assertThat(run.linesWith("ERROR"))
        .satisfiesExactly(
            line -> assertThat(line).contains("#count runs UNGUARDED", "must return void"),
            line -> assertThat(line).contains("#sent runs UNGUARDED", "no such method"),
            line -> assertThat(line).contains("#book runs UNGUARDED", "@Transactional"),
            line -> assertThat(line).contains("com.acme.Gone#run", "no such class"));
  }

  @Test
  void aMissingNamespaceStopsTheJvm() {
    Run run =
        new Launch()
            .with(Launch.TEST_CLASSES)
            .agent("once.method=" + MAILER + "#send")
            .run(MAILER, List.of());

    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.output()).contains("Missing setting namespace");
  }

  @Test
  void aConsumerThatNothingGuardsIsToldSo() {
    String topic = Broker.shared().newTopic(1);
    Broker.shared().send(topic, "a");

    Run run =
        new Launch().agent("once=true,topics=" + topic).read(topic).assertHandled(List.of(0L));
    assertThat(run.linesWith("ERROR"))
        .singleElement()
        .asString()
        .contains("nothing guards its listener");
  }
}
