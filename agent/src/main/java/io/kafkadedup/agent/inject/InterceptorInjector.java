package io.kafkadedup.agent.inject;

import io.kafkadedup.agent.settings.AgentSettings;
import io.kafkadedup.internal.facade.SettingsFacade;
import java.lang.reflect.InvocationTargetException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Adds the interceptor to a consumer that is being made. The application's Kafka classes are not
 * the ones that this class can see, so it reaches them by reflection.
 */
final class InterceptorInjector implements Consumer<Object[]> {
  private static final String INTERCEPTOR = "org.apache.kafka.clients.consumer.ConsumerInterceptor";
  private static final String REPORTER = "org.apache.kafka.common.metrics.MetricsReporter";

  private final Map<String, String> settings;
  private final UserClassResolver extensions;

  InterceptorInjector(Map<String, String> settings, UserClassResolver extensions) {
    this.settings = settings;
    this.extensions = extensions;
  }

  /** Takes what {@link ConfigHookVisitor} passes. */
  @Override
  @SuppressWarnings("unchecked")
  public void accept(Object[] call) {
    Object config = call[0];
    Class<?> type = (Class<?>) call[1];
    // A share consumer never asks for interceptors, but does ask once for its reporters.
    boolean share =
        type.getName().equals(REPORTER)
            && config.getClass().getName().endsWith(".ShareConsumerConfig");
    if (!share && !type.getName().equals(INTERCEPTOR)) {
      return;
    }
    AgentLogger log = new AgentLogger(ClassLoaders.of(type));
    String consumer = "A consumer";
    try {
      // This is a copy, but Kafka still records which keys are read from it, and so does not warn
      // of ours as unused.
      var configuration =
          (Map<String, Object>) config.getClass().getMethod("originals").invoke(config);
      configuration.putAll((Map<String, Object>) call[2]);
      if (SettingsFacade.isJournalClient(String.valueOf(configuration.get("client.id")))) {
        return;
      }
      consumer = describe(configuration);
      String outcome =
          share
              ? "skipped: share consumers run no interceptors"
              : inject(type, configuration, (List<Object>) call[3], log);
      log.info(consumer + " is " + outcome + ".");
    } catch (Throwable e) {
      Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
      log.error(consumer + " runs UNFILTERED, and WILL BE GIVEN DUPLICATES: " + cause);
    }
  }

  private String inject(
      Class<?> type, Map<String, Object> configuration, List<Object> interceptors, AgentLogger log)
      throws Exception {
    addSettings(configuration);
    String reason = ConsumerExclusions.reason(configuration, interceptors);
    if (reason != null) {
      if (reason.startsWith(ConsumerExclusions.OTHER_GROUP)) {
        for (String item : ConsumerExclusions.nearMisses(configuration)) {
          log.warn(
              String.format(
                  "groups has %s, which does not match the whole of %s. Did you mean that group?",
                  item, configuration.get("group.id")));
        }
      }
      return "skipped: " + reason;
    }
    configuration.remove(ConsumerExclusions.ENABLED);
    Class<?> spi = extensions.resolve(configuration, ClassLoaders.of(type));
    ClassLoader telemetry = PrivateSdkLoader.supply(ClassLoaders.of(type), configuration);
    // Last, so that the application's own interceptors see the records that they always saw.
    interceptors.add(
        IsolatedInterceptorFactory.of(type, spi, telemetry).newInterceptor(configuration));
    return (String.valueOf(configuration.get(SettingsFacade.PREFIX + SettingsFacade.ONCE))
                .trim()
                .equalsIgnoreCase("true")
            ? "left to its listener's guard on topics "
            : "filtered on topics ")
        + configuration.get("dedup.topics");
  }

  void addSettings(Map<String, Object> configuration) {
    for (Map.Entry<String, String> setting : settings.entrySet()) {
      if (configuration.get(SettingsFacade.PREFIX + AgentSettings.exclusiveWith(setting.getKey()))
          == null) {
        configuration.putIfAbsent(SettingsFacade.PREFIX + setting.getKey(), setting.getValue());
      }
    }
  }

  private static String describe(Map<String, Object> configuration) {
    String client = Objects.toString(configuration.get("client.id"), "");
    String group = Objects.toString(configuration.get("group.id"), "");
    return (client.isEmpty() ? "A consumer" : "Consumer " + client)
        + (group.isEmpty() ? "" : " of group " + group);
  }
}
