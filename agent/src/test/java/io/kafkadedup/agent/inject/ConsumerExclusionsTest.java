package io.kafkadedup.agent.inject;

import static net.bytebuddy.matcher.ElementMatchers.named;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.implementation.MethodCall;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConsumerExclusionsTest {

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spark-executor-billing",
        "spark-kafka-source-0b1e7d52-41c7-4c5e-9d0a-6f3b2a8c9e14--1734095521-executor",
        "spark-kafka-relation-0b1e7d52-41c7-4c5e-9d0a-6f3b2a8c9e14-executor"
      })
  void skipsTheGroupsThatSparkMakesUp(String group) {
    assertThat(reason(group)).contains("Spark");
  }

  @Test
  void skipsSparkUnderAGroupOfTheUsersChoice() throws Exception {
    Callable<?> spark =
        new ByteBuddy()
            .subclass(Callable.class)
            .name("org.apache.spark.sql.kafka010.consumer.InternalKafkaConsumer")
            .method(named("call"))
            .intercept(MethodCall.call(() -> reason("billing")))
            .make()
            .load(getClass().getClassLoader())
            .getLoaded()
            .getConstructor()
            .newInstance();

    assertThat(spark.call()).asString().contains("Spark");
  }

  @ParameterizedTest
  @ValueSource(strings = {"billing", "spark-kafka-monitor", "order-executor"})
  void filtersOtherGroups(String group) {
    assertThat(reason(group)).isNull();
  }

  private static String reason(String group) {
    return ConsumerExclusions.reason(Map.of("group.id", group), List.of());
  }
}
