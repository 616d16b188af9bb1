package io.kafkadedup.internal.facade;

import io.kafkadedup.internal.spring.ContainerGuards;
import java.util.Map;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;

/**
 * What the agent needs of {@link ContainerGuards}. It calls these methods by name, in a class
 * loader that sees the application's Spring.
 */
public final class SpringFacade {
  private SpringFacade() {}

  public static boolean mayNeedGuard(AbstractMessageListenerContainer<?, ?> container) {
    return ContainerGuards.mayNeedGuard(container);
  }

  public static Map<String, Object> configurationOf(
      AbstractMessageListenerContainer<?, ?> container) {
    return ContainerGuards.configurationOf(container);
  }

  public static void guard(
      AbstractMessageListenerContainer<?, ?> container, Map<String, Object> configuration) {
    ContainerGuards.guard(container, configuration);
  }
}
