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
  private final ParsedConfig values;

  private ConfigWarnings(DedupSettings settings, ParsedConfig values) {
    this.settings = settings;
    this.values = values;
  }

  /** One sentence or two for each. They quote no password. */
  static List<String> in(DedupSettings settings, ParsedConfig values, Map<?, ?> configuration) {
    ConfigWarnings slips = new ConfigWarnings(settings, values);
    if (!values.spell("").isEmpty()) {
      configuration.forEach((key, value) -> slips.checkPrefix(String.valueOf(key), value));
    }
    values.given().forEach(slips::checkText);
    slips.checkIgnoredFields();
    slips.checkCache();
    slips.checkGroup();
    return slips.found;
  }

  private void checkPrefix(String key, Object value) {
    Matcher other = OTHER_PREFIX.matcher(key.toLowerCase(Locale.ROOT).replaceAll("[_-]", "."));
    String name = other.matches() ? other.group(1) : key;
    boolean ours = ParsedConfig.isKnown(name) && !name.startsWith(DedupConfigDef.CUSTOM);
    // Frameworks pass on an enabled=true of their own.
    boolean changesNothing = String.valueOf(value).equals(String.valueOf(values.optional(name)));
    if (ours
        && !key.startsWith(DedupConfigDef.PREFIX)
        && !values.given().containsKey(name)
        && !changesNothing) {
      add("%s is not a setting of kafka-dedup. Did you mean %s?", key, values.spell(name));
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
      add("The value of %s %s", values.spell(name), stray);
    } else if (value instanceof List
        && ((List<?>) value).stream().anyMatch(e -> LIST_SYNTAX.matcher(e.toString()).find())) {
      add(
          "%s takes names separated by commas. Quotes and brackets count as part of them.",
          values.spell(name));
    } else if (name.equals(DedupConfigDef.TOPICS) && NamePatterns.parse(text).asksForNoTopic()) {
      add(
          "%s=%s asks for a character that no topic's name has, such as a quote or a space."
              + " Separate names with commas, as in orders,payments.",
          values.spell(name), text);
    }
  }

  private void checkIgnoredFields() {
    // No topic has an empty name, so that one stands for those without settings of their own.
    List<UniqueKey> ignoring =
        Stream.concat(Stream.of(""), values.topics().stream())
            .filter(
                topic ->
                    !Objects.toString(values.optional(DedupConfigDef.IGNORE_FIELDS, topic), "")
                        .isBlank())
            .map(topic -> settings.topic(topic).uniqueKey())
            .collect(Collectors.toList());
    if (!ignoring.isEmpty() && ignoring.stream().noneMatch(k -> k != null && k.readsContent())) {
      add(
          "%s leaves nothing out, because only record:content heeds it. Use that in %s.",
          values.spell(DedupConfigDef.IGNORE_FIELDS), values.spell(DedupConfigDef.UNIQUE_KEY));
    }
  }

  private void checkCache() {
    String method = settings.cacheMethod();
    values
        .given()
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
                    values.spell(name), method, values.spell(DedupConfigDef.CACHE_METHOD), needed);
              }
            });
    if (values.given().containsKey(DedupConfigDef.CLEAR_MS)
        && !values.given().containsKey(DedupConfigDef.CLEAR)) {
      add(
          "%s has no effect without %s=true. To say how long an id is kept, use %s.",
          values.spell(DedupConfigDef.CLEAR_MS),
          values.spell(DedupConfigDef.CLEAR),
          values.spell(DedupConfigDef.TTL));
    }
  }

  private void checkGroup() {
    Object groups = values.optional(DedupConfigDef.GROUPS);
    String group = settings.group();
    if (groups != null && group != null) {
      for (String item : NamePatterns.parse((String) groups).nearMisses(group)) {
        add(
            "%s has %s, which does not match the whole of %s. Did you mean that group?",
            values.spell(DedupConfigDef.GROUPS), item, group);
      }
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private void add(String format, Object... arguments) {
    found.add(String.format(format, arguments));
  }
}
