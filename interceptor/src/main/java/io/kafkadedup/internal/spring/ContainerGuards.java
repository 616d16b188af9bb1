package io.kafkadedup.internal.spring;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.guard.OnceGuard;
import io.kafkadedup.internal.wiring.DedupRuntime;
import io.kafkadedup.internal.wiring.SettingsLoader;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.context.ApplicationContext;
import org.springframework.kafka.core.ConsumerFactory;
import org.springframework.kafka.core.KafkaOperations;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;
import org.springframework.kafka.listener.BatchMessageListener;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.kafka.listener.MessageListener;
import org.springframework.kafka.retrytopic.DestinationTopic;
import org.springframework.kafka.retrytopic.DestinationTopicContainer;

/** Guards the listener of a container that has not started yet. */
public final class ContainerGuards {
  private static final Logger LOG = LoggerFactory.getLogger(ContainerGuards.class);

  private static final String OBSERVATIONS = "observationRegistry";

  private ContainerGuards() {}

  /** The configuration that the container's consumers get. */
  public static Map<String, Object> configurationOf(
      AbstractMessageListenerContainer<?, ?> container) {
    ConsumerFactory<?, ?> factory =
        (ConsumerFactory<?, ?>)
            requireNonNull(ListenerValidator.field(container, "consumerFactory"));
    Map<String, Object> configuration = new HashMap<>();
    try {
      configuration.putAll(factory.getConfigurationProperties());
    } catch (UnsupportedOperationException expected) {
      // An application's own factory need not show its settings. The listener's may say it all.
    }
    Properties overrides = container.getContainerProperties().getKafkaConsumerProperties();
    overrides.stringPropertyNames().forEach(n -> configuration.put(n, overrides.getProperty(n)));
    overrides.forEach((name, value) -> configuration.put(name.toString(), value));
    String group = container.getContainerProperties().getGroupId();
    if (group != null) {
      configuration.put("group.id", group);
    }
    return configuration;
  }

  /** The name is compared, because the guard may be from the agent's copy of the library. */
  static boolean isGuarded(AbstractMessageListenerContainer<?, ?> container) {
    Object listener = container.getContainerProperties().getMessageListener();
    return listener != null
        && listener.getClass().getName().startsWith(GuardedListener.class.getPackageName());
  }

  /**
   * False if it is guarded, or is one of a concurrent container's own, whose listener it shares.
   */
  public static boolean mayNeedGuard(AbstractMessageListenerContainer<?, ?> container) {
    return !isGuarded(container)
        && (!(container instanceof KafkaMessageListenerContainer)
            || container.equals(ListenerValidator.field(container, "thisOrParentContainer")));
  }

  /**
   * Does nothing unless the configuration has {@code dedup.once=true} and selects the group.
   *
   * @return whether the listener is now guarded
   * @throws ConfigException for a bad setting, or a listener that cannot be guarded
   */
  public static boolean guard(
      AbstractMessageListenerContainer<?, ?> container, Map<String, Object> configuration) {
    ContainerProperties properties = container.getContainerProperties();
    Object listener = properties.getMessageListener();
    if (listener == null || isGuarded(container) || !SettingsLoader.asksForOnce(configuration)) {
      return isGuarded(container);
    }
    DedupSettings settings = SettingsLoader.ofConsumer(configuration);
    // A ReplyingKafkaTemplate needs each reply, also two about one order.
    if (settings == null || listener instanceof KafkaOperations) {
      return false;
    }
    String problem =
        new ListenerValidator(properties, settings).findProblem(listener, configuration);
    if (problem != null) {
      throw new ConfigException(
          String.format(
              "dedup.once=true cannot guard %s, because %s. To leave it unguarded, set"
                  + " dedup.once=false in its own properties.",
              describe(container), problem));
    }
    Supplier<OnceGuard> guards =
        () ->
            DedupRuntime.jvm()
                .openGuard(
                    settings,
                    (topic, original) -> isRetryTopicOf(container, topic, original),
                    () -> !container.isRunning(),
                    System::currentTimeMillis);
    // A cache that cannot be created must fail the start-up, and not the consumer's thread.
    guards.get().close();

    leaveObservationsToContainer(listener);

    // The listener already has its advice. Spring would put that round the guard as well, and a
    // transaction from it would then commit after the id has been marked as done.
    ((Collection<?>) requireNonNull(ListenerValidator.field(properties, "adviceChain"))).clear();
    properties.setMessageListener(
        listener instanceof BatchMessageListener
            ? new GuardedBatchListener<>((BatchMessageListener<?, ?>) listener, guards)
            : new GuardedRecordListener<>((MessageListener<?, ?>) listener, guards));
    // A copy, because a factory's containers may share one object.
    Properties marked = new Properties();
    Properties overrides = properties.getKafkaConsumerProperties();
    overrides.stringPropertyNames().forEach(name -> marked.put(name, overrides.getProperty(name)));
    marked.putAll(overrides);
    marked.put(SettingsLoader.GUARDED, "true");
    properties.setKafkaConsumerProperties(marked);
    LOG.info(
        "Running {} once for each id, with {}",
        describe(container),
        UserText.printable(settings.toString()));
    return true;
  }

  /**
   * A container leaves it to Spring's own adapter to stop a record's observation, if that is its
   * listener. Ours is not, so the container stops it. Hide it from the adapter, which would stop it
   * a second time.
   */
  private static void leaveObservationsToContainer(Object listener) {
    for (Object each = listener; each != null; each = ListenerValidator.delegateOf(each)) {
      DirectFieldAccessor fields = new DirectFieldAccessor(each);
      Class<?> type = fields.getPropertyType(OBSERVATIONS);
      if (type != null && each.getClass().getName().startsWith("org.springframework.kafka.")) {
        fields.setPropertyValue(
            OBSERVATIONS,
            Proxy.newProxyInstance(
                type.getClassLoader(),
                new Class<?>[] {type},
                (proxy, method, arguments) ->
                    method.getReturnType().isPrimitive()
                            || method.getDeclaringClass() == Object.class
                        ? method.invoke(type.getField("NOOP").get(null), arguments)
                        : null));
      }
    }
  }

  public static String describe(AbstractMessageListenerContainer<?, ?> container) {
    String[] topics = container.getContainerProperties().getTopics();
    return UserText.printable(
        "the listener "
            + container.getListenerId()
            + (topics == null ? "" : " of " + Arrays.toString(topics)));
  }

  /**
   * Whether Spring has made this container for the retries of a {@code @RetryableTopic} listener,
   * and a record's header names that listener's topic. The header alone could be one that an
   * application has forwarded.
   */
  private static boolean isRetryTopicOf(
      AbstractMessageListenerContainer<?, ?> container, String topic, String original) {
    String mainListenerId = container.getMainListenerId();
    if (mainListenerId == null || topic.equals(original) || !topic.startsWith(original)) {
      return false;
    }
    ApplicationContext context =
        (ApplicationContext) ListenerValidator.field(container, "applicationContext");
    DestinationTopicContainer destinations =
        context == null
            ? null
            : context.getBeanProvider(DestinationTopicContainer.class).getIfUnique();
    DestinationTopic own = find(destinations, mainListenerId, topic);
    DestinationTopic main = find(destinations, mainListenerId, original);
    return own != null
        && !own.isDltTopic()
        && !own.isMainTopic()
        && main != null
        && main.isMainTopic();
  }

  private static @Nullable DestinationTopic find(
      @Nullable DestinationTopicContainer destinations, String mainListenerId, String topic) {
    try {
      return destinations == null
          ? null
          : destinations.getDestinationTopicByName(mainListenerId, topic);
    } catch (RuntimeException notOneOfItsTopics) {
      return null;
    }
  }
}
