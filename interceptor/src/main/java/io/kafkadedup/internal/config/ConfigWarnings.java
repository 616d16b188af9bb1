package io.kafkadedup.internal.config;

import io.kafkadedup.internal.Suggestions;
import io.kafkadedup.internal.locate.UniqueKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** Finds settings that are valid, but can hardly do what their author meant. */
final class ConfigWarnings {
  /** As Spring, shells, Kubernetes, Helm and Windows write them. */
  private static final Pattern PLACEHOLDER =
      Pattern.compile("[$#]\\{.*}|\\$\\(\\w+\\)|\\{\\{.*}}|^\\$[A-Za-z_]\\w*$|^%[A-Za-z_]\\w*%$");

  private static final Pattern COMMENT = Pattern.compile("\\s(#|//)");
  private static final Pattern LIST_SYNTAX = Pattern.compile("[\\[\\]\"';]");

  /** Such as {@code dedupe.ttl}, {@code DEDUP_TTL} or {@code kafka.dedup.ttl}. */
  private static final Pattern OTHER_PREFIX = Pattern.compile("(?:.*\\.)?de\\.?dup[a-z]*\\.(.+)");

  private final List<String> found = new ArrayList<>();
  private final DedupSettings settings;
  private final ParsedConfig parsed;

  private ConfigWarnings(DedupSettings settings, ParsedConfig parsed) {
    this.settings = settings;
    this.parsed = parsed;
  }

  /** One sentence or two for each. They quote no password. */
  static List<String> in(DedupSettings settings, ParsedConfig parsed, Map<?, ?> configuration) {
    ConfigWarnings warnings = new ConfigWarnings(settings, parsed);
    if (!parsed.fullName("").isEmpty()) {
      configuration.forEach((key, value) -> warnings.checkPrefix(String.valueOf(key), value));
    }
    parsed.configured().forEach(warnings::checkText);
    warnings.checkIgnoredFields();
    warnings.checkCache();
    warnings.checkGroup();
    return warnings.found;
  }

  private void checkPrefix(String key, Object value) {
    Matcher other = OTHER_PREFIX.matcher(key.toLowerCase(Locale.ROOT).replaceAll("[_-]", "."));
    String name = other.matches() ? other.group(1) : key;
    boolean ours = ParsedConfig.isKnown(name) && !name.startsWith(DedupConfigDef.CUSTOM);
    // Frameworks pass on an enabled=true of their own.
    boolean changesNothing = String.valueOf(value).equals(String.valueOf(parsed.optional(name)));
    if (ours
        && !key.startsWith(DedupConfigDef.PREFIX)
        && !parsed.configured().containsKey(name)
        && !changesNothing) {
      add("%s is not a setting of kafka-dedup. Did you mean %s?", key, parsed.fullName(name));
    }
  }

  /** What in a value was hardly meant to be part of it, as the rest of a sentence. */
  static @Nullable String strayText(String value) {
    if (PLACEHOLDER.matcher(value).find()) {
      return "holds a placeholder that nothing has filled in.";
    } else if (Suggestions.isQuoted(value)) {
      return "is in quotes, which count as part of it. Remove the quotes.";
    } else if (COMMENT.matcher(value).find() && !value.contains("`")) {
      return "ends in a comment, which counts as part of it. Give that a line of its own.";
    }
    return null;
  }

  private void checkText(String name, Object value) {
    String text = value instanceof Password ? ((Password) value).value() : value.toString();
    String stray = strayText(text);
    if (stray != null) {
      add("The value of %s %s", parsed.fullName(name), stray);
    } else if (value instanceof List
        && ((List<?>) value).stream().anyMatch(e -> LIST_SYNTAX.matcher(e.toString()).find())) {
      add(
          "%s takes names separated by commas. Quotes and brackets count as part of them.",
          parsed.fullName(name));
    } else if (name.equals(DedupConfigDef.TOPICS)
        && NamePatterns.parse(text).hasIllegalTopicCharacter()) {
      add(
          "%s=%s asks for a character that no topic's name has, such as a quote or a space."
              + " Separate names with commas, as in orders,payments.",
          parsed.fullName(name), text);
    }
  }

  private void checkIgnoredFields() {
    // No topic has an empty name, so that one stands for those without settings of their own.
    List<UniqueKey> ignoring =
        Stream.concat(Stream.of(""), parsed.topics().stream())
            .filter(
                topic ->
                    !Objects.toString(parsed.optional(DedupConfigDef.IGNORE_FIELDS, topic), "")
                        .isBlank())
            .map(topic -> settings.topic(topic).uniqueKey())
            .collect(Collectors.toList());
    if (!ignoring.isEmpty() && ignoring.stream().noneMatch(k -> k != null && k.readsContent())) {
      add(
          "%s leaves nothing out, because only record:content heeds it. Use that in %s.",
          parsed.fullName(DedupConfigDef.IGNORE_FIELDS),
          parsed.fullName(DedupConfigDef.UNIQUE_KEY));
    }
  }

  private void checkCache() {
    String method = settings.cacheMethod();
    parsed
        .configured()
        .forEach(
            (name, value) -> {
              String needed =
                  name.startsWith("redis.")
                      ? "redis"
                      : name.startsWith("journal.") ? "kafka" : method;
              // The user's own cache may read any setting, and a template may leave one empty.
              boolean empty = value instanceof Password && ((Password) value).value().isBlank();
              if (!needed.equals(method) && DedupConfigDef.CACHES.contains(method) && !empty) {
                add(
                    "%s has no effect, because the cache is %s. Set %s=%s.",
                    parsed.fullName(name),
                    method,
                    parsed.fullName(DedupConfigDef.CACHE_METHOD),
                    needed);
              }
            });
    if (parsed.configured().containsKey(DedupConfigDef.CLEAR_MS)
        && !parsed.configured().containsKey(DedupConfigDef.CLEAR)) {
      add(
          "%s has no effect without %s=true. To say how long an id is kept, use %s.",
          parsed.fullName(DedupConfigDef.CLEAR_MS),
          parsed.fullName(DedupConfigDef.CLEAR),
          parsed.fullName(DedupConfigDef.TTL));
    }
  }

  private void checkGroup() {
    Object groups = parsed.optional(DedupConfigDef.GROUPS);
    String group = settings.group();
    if (groups != null && group != null) {
      for (String item : NamePatterns.parse((String) groups).nearMisses(group)) {
        add(
            "%s has %s, which does not match the whole of %s. Did you mean that group?",
            parsed.fullName(DedupConfigDef.GROUPS), item, group);
      }
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private void add(String format, Object... arguments) {
    found.add(String.format(format, arguments));
  }
}
