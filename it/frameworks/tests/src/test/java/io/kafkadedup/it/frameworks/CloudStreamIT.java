package io.kafkadedup.it.frameworks;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class CloudStreamIT {
  private final Orders orders = new Orders();

  @Test
  void onceIsRefusedAtStartUp() throws IOException {
    try (Jvm app =
        new Application("cloud-stream", "Spring Cloud Stream")
            .withDedup("once", "true")
            .with("spring.cloud.stream.kafka.binder.brokers", orders.broker.address())
            .start("io.kafkadedup.it.cloudstream.CloudStreamApp")) {
      assertThat(app.awaitExit()).as(app.output()).isNotZero();
      assertThat(app.output()).contains("cannot guard a Spring Cloud Stream function");
    }
  }

  @Test
  void copiesAreDroppedAReplayedDeadLetterIsHandledAndHealthIsUp() throws IOException {
    orders.send("a", "a", "bad", "bad", "b");
    try (RedisServer redis = new RedisServer();
        Jvm app =
            new Application("cloud-stream", "Spring Cloud Stream")
                .using(redis)
                .with("spring.cloud.stream.kafka.binder.brokers", orders.broker.address())
                .with("spring.cloud.stream.bindings.orders-in-0.destination", orders.topic)
                .with("spring.cloud.stream.bindings.orders-in-0.group", orders.group)
                .with(
                    "spring.cloud.stream.kafka.bindings.orders-in-0.consumer.dlq-name",
                    orders.deadLetters)
                .start("io.kafkadedup.it.cloudstream.CloudStreamApp")) {
      app.awaitOutput("handled 4");
      orders.replayDeadLetter();
      orders.send("b", "end");
      app.awaitOutput("handled 7");

      assertThat(Application.handled(app)).as(app.output()).containsExactly(0, 4, 5, 7);
      assertThat(app.output()).contains("health UP");
    }
  }
}
