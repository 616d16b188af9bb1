package io.kafkadedup.agent.settings;

import static io.kafkadedup.agent.settings.AgentSettings.withoutPrefix;

import io.kafkadedup.internal.facade.SettingsFacade;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads what follows {@code -javaagent:JAR=}. */
final class AgentArgumentParser {
  private static final Pattern SEPARATOR = Pattern.compile("(?<!\\\\),");
  private static final Pattern SETTING = Pattern.compile("\\s*([\\w.-]+)\\s*=(.*)", Pattern.DOTALL);
  private static final Pattern QUOTED_NAME = Pattern.compile("(?s)\\s*[\"'][\\w.-]+[\"']?\\s*=.*");

  private AgentArgumentParser() {}

  static ConfigSource parse(String text) {
    ConfigSource settings = new ConfigSource("the arguments");
    String name = "";
    String value = "";
    for (String escaped : SEPARATOR.split(text, -1)) {
      String piece = escaped.replace("\\,", ",");
      Matcher setting = SETTING.matcher(piece);
      if (isInBackticks(name, value)) {
        value += "," + piece;
      } else if (setting.matches()) {
        String next = withoutPrefix(setting.group(1));
        boolean hostFollows = text.indexOf('@', text.indexOf(escaped)) >= 0;
        boolean inSecret =
            name.equals("redis.sentinel.password") || (name.equals("redis.uri") && hostFollows);
        if (inSecret && !AgentSettings.isKnown(next)) {
          // The unknown name is the middle of a password, so it must not be quoted.
          throw new BadSettingsException("A comma cuts " + name + " short. Write it as \\,");
        }
        if (!name.isEmpty()) {
          settings.put(name, value);
        }
        name = next;
        value = setting.group(2);
      } else if (!piece.isBlank()) {
        if (QUOTED_NAME.matcher(piece).matches() && !name.equals("redis.uri")) {
          throw new BadSettingsException("A setting's name is in quotes. Remove the quotes.");
        } else if (!mayHoldCommas(name, value)) {
          throw nameless(name);
        }
        value += "," + piece;
      }
    }
    if (isInBackticks(name, value)) {
      // The value has swallowed the settings after it, passwords included, so it is not quoted.
      throw new BadSettingsException("A backtick in " + name + " is never closed.");
    } else if (!name.isEmpty()) {
      settings.put(name, value);
    }
    return settings;
  }

  /** In any other setting, text after a comma is more likely a mistake than a part of the value. */
  private static boolean mayHoldCommas(String name, String value) {
    return SettingsFacade.isList(name)
        || name.equals("redis.uri")
        || (name.endsWith("unique.key") && isInParentheses(value.replaceAll("`[^`]*`", "")));
  }

  private static boolean isInParentheses(String key) {
    return count(key, '(') > count(key, ')');
  }

  /** Whether a key or a path stops within a quoted name or a regular expression. */
  private static boolean isInBackticks(String name, String value) {
    return (name.endsWith("unique.key") || name.endsWith("ignore.fields"))
        && count(value, '`') % 2 == 1;
  }

  private static long count(String text, char wanted) {
    return text.chars().filter(c -> c == wanted).count();
  }

  private static BadSettingsException nameless(String previous) {
    return new BadSettingsException(
        previous.isEmpty()
            ? "Expected arguments such as topics=orders,unique.key=order.id, or config=PATH."
            : "Expected NAME=VALUE after " + previous + ". Write a comma inside a value as \\,");
  }
}
