package io.kafkadedup.it.frameworks;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class QuarkusIT {
  private static final String CHANNEL = "mp.messaging.incoming.orders.";
  private static final String JAR = "quarkus-app/quarkus-run.jar";

  private final Orders orders = new Orders();

  @Test
  void copiesAreDroppedAndAReplayedDeadLetterIsHandled() throws IOException {
    orders.send("a", "a", "bad", "bad", "b");
    try (RedisServer redis = new RedisServer();
        Jvm app = reading(orders.topic).using(redis).startJar(JAR)) {
      app.awaitOutput("handled 4");
      orders.replayDeadLetter();
      orders.send("b", "end");
      app.awaitOutput("handled 7");

      assertThat(Application.handled(app)).as(app.output()).containsExactly(0, 4, 5, 7);
      assertThat(Application.warnings(app)).isEmpty();
    }
  }

  @Test
  void aTopicWithAnUnderscoreKeepsItsOwnKeyAndDropProcessedIsWarnedOf() throws IOException {
    String event = "{\"order\":{\"id\":%d},\"event\":%d}";
    orders.broker.createTopic("order_events", 1, Map.of());
    orders.broker.send(
        "order_events",
        event.formatted(7, 1),
        event.formatted(7, 2),
        event.formatted(7, 2),
        event.formatted(8, 3));
    try (Jvm app =
        reading("order_events")
            .withDedup("topic.order_events.unique.key", "event")
            .withDedup("redelivery", "drop_processed")
            .startJar(JAR)) {
      app.awaitOutput("handled 3");

      assertThat(Application.handled(app)).as(app.output()).containsExactly(0, 1, 3);
      assertThat(app.output()).contains("drop_processed can lose records under SmallRye");
    }
  }

  /** The copy of the order that has failed runs, which it would not under the filter. */
  @Test
  void theAgentRunsItsMethodOnceForEachId() throws IOException {
    orders.send("a", "a", "bad", "bad", "bad", "end");
    try (Jvm app =
        reading(orders.topic)
            .withAgent(
                "once.method=io.kafkadedup.it.quarkus.Orders#handle,namespace=n,unique.key=order.id")
            .startJar(JAR)) {
      app.awaitOutput("handled 5");

      assertThat(Application.handled(app)).as(app.output()).containsExactly(0, 3, 5);
      assertThat(app.output()).doesNotContain("UNGUARDED");
    }
  }

  private Application reading(String topic) throws IOException {
    return new Application("quarkus", "Quarkus, SmallRye")
        .with("kafka.bootstrap.servers", orders.broker.address())
        .with(CHANNEL + "topic", topic)
        .with(CHANNEL + "group.id", orders.group)
        .with(CHANNEL + "dead-letter-queue.topic", orders.deadLetters);
  }
}
