package io.kafkadedup.internal.spring;

import io.kafkadedup.internal.wiring.SettingsLoader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.apache.kafka.common.config.ConfigException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.event.ConsumerStartingEvent;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.MessageListenerContainer;

/** Finds the listener containers of an application context, and has them guarded. */
public final class ContextGuards implements ApplicationListener<ConsumerStartingEvent> {
  private static final Logger LOG = LoggerFactory.getLogger(ContextGuards.class);

  /** The containers that have been looked at, whether or not they needed a guard. */
  private final Set<Object> known =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  private final ApplicationContext context;

  public ContextGuards(ApplicationContext context) {
    this.context = context;
  }

  /** Throws {@link ConfigException} for a bad setting, or a listener that cannot be guarded. */
  public void guardAll() {
    List<MessageListenerContainer> containers =
        new ArrayList<>(
            context.getBeansOfType(MessageListenerContainer.class, false, false).values());
    for (KafkaListenerEndpointRegistry registry :
        context.getBeansOfType(KafkaListenerEndpointRegistry.class, false, false).values()) {
      containers.addAll(registry.getListenerContainers());
    }
    boolean guardsAny = false;
    for (MessageListenerContainer each : containers) {
      if (each instanceof AbstractMessageListenerContainer) {
        guardsAny |= guard((AbstractMessageListenerContainer<?, ?>) each);
      } else {
        refuseShareConsumer(each);
      }
    }
    if (context instanceof ConfigurableApplicationContext) {
      ConfigurableApplicationContext configurable = (ConfigurableApplicationContext) context;
      refuseCloudStream(configurable, guardsAny);
      configurable.addApplicationListener(this);
    }
  }

  private boolean guard(AbstractMessageListenerContainer<?, ?> container) {
    Map<String, Object> configuration;
    try {
      if (container.getContainerProperties().getMessageListener() == null) {
        return false;
      }
      configuration = ContainerGuards.configurationOf(container);
    } catch (RuntimeException e) {
      // As for a mock, or a factory that does not know its brokers yet. The application may not
      // even have our setting, so it must start. If it has, the container's own start will say so.
      LOG.debug("A container's settings cannot be read", e);
      return false;
    }
    if (container.isRunning()) {
      logIfUnguarded(container);
      return false;
    }
    known.add(container);
    return ContainerGuards.guard(container, configuration);
  }

  private static void refuseShareConsumer(MessageListenerContainer container) {
    String path = "shareConsumerFactory.configs";
    DirectFieldAccessor fields = new DirectFieldAccessor(container);
    Object configuration = fields.isReadableProperty(path) ? fields.getPropertyValue(path) : null;
    if (configuration instanceof Map && SettingsLoader.asksForOnce((Map<?, ?>) configuration)) {
      throw new ConfigException(
          "dedup.once=true cannot guard the listener "
              + container.getListenerId()
              + ", because it uses a share consumer. Call Deduplicator.once in it instead.");
    }
  }

  /**
   * Spring Cloud Stream makes its containers later, so go by the properties. Its consumers also
   * take {@code spring.kafka.*}, which must be meant for them if no other listener has used it.
   */
  private void refuseCloudStream(ConfigurableApplicationContext configurable, boolean guardsAny) {
    if (!context.containsBean("inputBindingLifecycle")) {
      return;
    }
    for (PropertySource<?> source : configurable.getEnvironment().getPropertySources()) {
      if (source instanceof EnumerablePropertySource) {
        for (String name : ((EnumerablePropertySource<?>) source).getPropertyNames()) {
          String plain = name.toLowerCase(Locale.ROOT).replaceAll("[_\\[]", ".").replace("]", "");
          if (plain.endsWith(".dedup.once")
              && (plain.startsWith("spring.cloud.stream.")
                  || (!guardsAny && plain.startsWith("spring.kafka.")))
              && "true".equalsIgnoreCase(configurable.getEnvironment().getProperty(name))) {
            throw new ConfigException(
                name
                    + "=true cannot guard a Spring Cloud Stream function, because its error channel"
                    + " hides failures. Use the filter, or call Deduplicator.once in the function.");
          }
        }
      }
    }
  }

  @Override
  public void onApplicationEvent(ConsumerStartingEvent event) {
    try {
      logIfUnguarded(event.getContainer(AbstractMessageListenerContainer.class));
    } catch (RuntimeException e) {
      // This runs on the application's consumer thread, which an exception would end.
      LOG.debug("A starting container could not be checked", e);
    }
  }

  /** A container's listener cannot be changed once it starts, so all that is left is to say so. */
  private void logIfUnguarded(AbstractMessageListenerContainer<?, ?> container) {
    if (known.add(container)
        && !ContainerGuards.isGuarded(container)
        && SettingsLoader.asksForOnce(ContainerGuards.configurationOf(container))) {
      LOG.error(
          "dedup.once=true does not guard {}, which WILL BE GIVEN DUPLICATES: its container was started before the application context, or created after it. Declare it as a bean that the context starts, or with @KafkaListener on a bean that is not lazy",
          ContainerGuards.describe(container));
    }
  }
}
