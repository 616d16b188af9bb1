package io.kafkadedup.agent.settings;

import io.kafkadedup.internal.facade.SettingsFacade;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;

/**
 * Checks before {@code main} that the agent's settings are complete by themselves. A consumer's own
 * configuration might supply what is missing. But if it does not, the application is already
 * running by then, and could only go on unfiltered.
 */
public final class AgentSettingsValidator {
  private static final Pattern METHOD = Pattern.compile("[\\p{L}\\w$.]+#[\\p{L}\\w$]+");

  private AgentSettingsValidator() {}

  /** Throws {@link BadSettingsException} for the first fault. */
  public static void check(Map<String, String> settings) {
    try {
      checkEach(settings);
      Map<String, String> plain = new HashMap<>(settings);
      String methods = plain.remove(SettingsFacade.ONCE_METHOD);
      if (methods == null) {
        checkTopics(settings);
      } else {
        checkOnceMethods(methods, settings);
        plain.put(SettingsFacade.ONCE, "true");
      }
      SettingsFacade.checkComplete(plain);
    } catch (ConfigException e) {
      throw new BadSettingsException(String.valueOf(e.getMessage()));
    }
  }

  private static void checkEach(Map<String, String> settings) {
    try {
      SettingsFacade.checkEach(settings);
    } catch (ConfigException e) {
      String message = String.valueOf(e.getMessage());
      throw new BadSettingsException(
          message.startsWith("Unknown") ? message + " The agent adds config." : message);
    }
  }

  private static void checkOnceMethods(String methods, Map<String, String> settings) {
    for (String method : methods.split(",", -1)) {
      if (!METHOD.matcher(method.trim()).matches()) {
        throw new BadSettingsException(
            "Invalid value "
                + methods
                + " for once.method: expected a class and a method, such as com.acme.Billing#charge.");
      }
    }
    if (!settings.containsKey("namespace")) {
      throw new BadSettingsException(
          "Missing setting namespace: a method has no group, so once.method needs a name to keep its ids under.");
    } else if (settings.containsKey("groups")) {
      throw new BadSettingsException(
          "The setting groups does not apply to once.method: a method has no group.");
    } else if (!settings
        .getOrDefault(SettingsFacade.ONCE, "true")
        .trim()
        .equalsIgnoreCase("true")) {
      throw new BadSettingsException("once.method implies once=true. Leave one of them out.");
    }
  }

  private static void checkTopics(Map<String, String> settings) {
    String topics = settings.get("topics");
    if (topics == null) {
      throw new BadSettingsException(
          "Missing setting topics: say which topics to filter, as in"
              + " -javaagent:kafka-dedup-agent.jar=topics=orders,unique.key=order.id");
    } else if (SettingsFacade.hasIllegalTopicCharacter(topics)) {
      throw new BadSettingsException(
          "Invalid value "
              + topics
              + " for topics: no topic name has a semicolon, quote or space. Expected names or"
              + " regular expressions, such as orders,payments.");
    }
  }
}
