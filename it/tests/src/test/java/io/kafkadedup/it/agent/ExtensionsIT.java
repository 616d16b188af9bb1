package io.kafkadedup.it.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.agent.apps.MapCache;
import io.kafkadedup.it.agent.apps.ShopLocator;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExtensionsIT {
  private static final String LOCATOR = "locator.class=" + ShopLocator.class.getName();
  private static final String CACHE = "cache.method=" + MapCache.class.getName();

  @ParameterizedTest
  @MethodSource("io.kafkadedup.it.agent.Launch#jdks")
  void usersClassesWorkInAnApplicationWithoutTheInterfaces(Path jdk) {
    Run run =
        new Launch()
            .on(jdk)
            .agent(Orders.BY_ID)
            .with(Launch.TEST_CLASSES)
            .read(
                Orders.TOPIC,
                "--",
                "--",
                "group.id=" + Broker.unique("own"),
                "dedup." + LOCATOR,
                "dedup." + CACHE);

    run.consumers().get(0).assertHandled(Orders.ONE_PER_ID);
    assertThat(run.consumers().get(1).assertHandled(Orders.ONE_PER_SHOP).output())
        .contains("the map cache was used");
    // The locator's shop is no event's id, which is all that there is to warn of.
    assertThat(run.output().lines().filter(line -> !line.contains("locator.class may be wrong")))
        .noneMatch(line -> line.matches("(?i).*warn.*"));
  }

  @Test
  void usersClassesWorkInAnApplicationThatHoldsTheThinJar() {
    Run run =
        new Launch()
            .agent(String.join(",", "topics=.*", LOCATOR, CACHE))
            .with(Launch.TEST_CLASSES, Jars.thin())
            .read(Orders.TOPIC)
            .assertHandled(Orders.ONE_PER_SHOP);

    assertThat(run.output()).contains("the map cache was used");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void usersClassesInAChildLoaderLetItBeCollected(boolean holdsThinJar) {
    Launch launch =
        new Launch().agent(String.join(",", "topics=.*", LOCATOR, CACHE)).with(Launch.TEST_CLASSES);

    Run run = (holdsThinJar ? launch.with(Jars.thin()) : launch).readInContainer(Orders.TOPIC);

    assertThat(run.assertHandled(Orders.ONE_PER_SHOP).output())
        .contains("the map cache was used", "collected");
  }
}
