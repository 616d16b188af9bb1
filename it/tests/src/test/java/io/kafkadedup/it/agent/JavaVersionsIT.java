package io.kafkadedup.it.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.RedisServer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The plain application with the agent, on the oldest Java that is supported and on the newest. */
@Tag("full")
@ParameterizedClass
@MethodSource("jdks")
class JavaVersionsIT {
  private final Jdk jdk;

  JavaVersionsIT(Jdk jdk) {
    this.jdk = jdk;
  }

  static Stream<Jdk> jdks() {
    return Stream.of(Jdk.oldestSupported(), Jdk.newest());
  }

  @Test
  void withoutTheAgentTheDuplicatesArrive() {
    new Launch().on(jdk.home()).read(Orders.TOPIC).assertHandled(Orders.ALL);
  }

  @ParameterizedTest
  @ValueSource(strings = {"in_memory", "compact", "kafka"})
  void duplicatesAreDropped(String cacheMethod) {
    assertDropsDuplicates(Orders.BY_ID + ",cache.method=" + cacheMethod);
  }

  @Test
  void duplicatesAreDroppedWithRedis() {
    try (RedisServer redis = new RedisServer()) {
      assertDropsDuplicates(Orders.byIdIn(redis));
    }
  }

  private void assertDropsDuplicates(String arguments) {
    Run run =
        new Launch().on(jdk.home()).option("-showversion").agent(arguments).read(Orders.TOPIC);

    assertThat(run.assertHandled(Orders.ONE_PER_ID).output())
        .contains(" version \"" + jdk.version());
  }
}
