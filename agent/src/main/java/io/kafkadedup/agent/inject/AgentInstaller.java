package io.kafkadedup.agent.inject;

import io.kafkadedup.agent.boot.ConfigHook;
import io.kafkadedup.agent.settings.AgentSettings;
import io.kafkadedup.agent.settings.AgentSettingsValidator;
import io.kafkadedup.agent.settings.BadSettingsException;
import io.kafkadedup.internal.facade.SettingsFacade;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.Map;

/** What the agent does before {@code main}. */
public final class AgentInstaller {
  private AgentInstaller() {}

  public static void install(String arguments, Instrumentation instrumentation)
      throws UnmodifiableClassException {
    if (ConfigHook.listener != null) {
      AgentLogger.STANDARD_ERROR.warn(
          "The agent is attached twice. Only the first one's arguments count.");
      return;
    }
    AgentSettings settings;
    try {
      settings = AgentSettings.read(arguments);
      if (!settings.enabled()) {
        AgentLogger.STANDARD_ERROR.info("The agent is off, because enabled=false.");
        return;
      }
      settings.warnings().forEach(AgentLogger.STANDARD_ERROR::warn);
      AgentSettingsValidator.check(settings.values());
    } catch (BadSettingsException e) {
      AgentLogger.STANDARD_ERROR.error("Bad settings, so the JVM stops. " + e.getMessage());
      // An exception would abort the JVM with a crash report.
      System.exit(1);
      return;
    }
    Map<String, String> values = settings.values();
    UserClassResolver extensions = new UserClassResolver(instrumentation);
    if (values.containsKey(SettingsFacade.ONCE_METHOD)) {
      ConfigHook.listener = call -> {};
      MethodGuardInjector.install(values, extensions, instrumentation);
      return;
    }
    InterceptorInjector injector = new InterceptorInjector(values, extensions);
    ConfigHook.listener = injector;
    ConfigClassTransformer.install(instrumentation);
    if (values.getOrDefault(SettingsFacade.ONCE, "").trim().equalsIgnoreCase("true")) {
      ContainerGuardInjector.install(injector, extensions, instrumentation);
    }
  }
}
