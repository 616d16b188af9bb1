package io.kafkadedup.internal.config;

import io.kafkadedup.internal.Suggestions;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.kafka.common.config.ConfigDef.Validator;
import org.apache.kafka.common.config.ConfigException;

/** Validators of single values. */
final class Validators {
  private Validators() {}

  /** Accepts the text for which {@code parser} throws no {@link IllegalArgumentException}. */
  static Validator parses(Consumer<String> parser) {
    return (name, value) -> {
      try {
        if (value != null) {
          parser.accept(value.toString());
        }
      } catch (IllegalArgumentException e) {
        throw new ConfigException(name, value, e.getMessage());
      }
    };
  }

  static Validator oneOf(String... choices) {
    return parses(text -> choose(text, List.of(choices), ""));
  }

  static Validator cacheMethod() {
    return parses(
        text -> {
          if (!text.contains(".")) {
            choose(text, CacheMethod.builtInNames(), ", or the full name of a class");
          }
        });
  }

  static Validator notEmpty() {
    return parses(
        text -> {
          if (text.isEmpty()) {
            throw new IllegalArgumentException("expected a name");
          }
        });
  }

  static Validator between(long min, long max) {
    return parses(
        text -> {
          long number = Long.parseLong(text);
          if (number < min || number > max) {
            throw new IllegalArgumentException("expected a number from " + min + " to " + max);
          }
        });
  }

  private static void choose(String text, List<String> choices, String otherwise) {
    if (!choices.contains(text.toLowerCase(Locale.ROOT))) {
      String meant = Suggestions.closest(text, choices);
      throw new IllegalArgumentException(
          "expected one of "
              + String.join(", ", choices)
              + otherwise
              + (meant == null ? "" : ". Did you mean " + meant + "?"));
    }
  }
}
