package io.kafkadedup.agent.settings;

import io.kafkadedup.internal.facade.SettingsFacade;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;

/**
 * Checks before {@code main} that the agent's settings are complete by themselves. A consumer's own
 * configuration might supply what is missing. But if it does not, the application is already
 * running by then, and could only go on unfiltered.
 */
public final class AgentSettingsValidator {
  private AgentSettingsValidator() {}

  /** Throws {@link BadSettingsException} for the first fault. */
  public static void check(Map<String, String> settings) {
    try {
      checkEach(settings);
      checkTopics(settings);
      SettingsFacade.checkComplete(settings);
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
