package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.Suggestions;
import io.kafkadedup.internal.config.CacheMethod;
import io.kafkadedup.internal.config.DedupConfigDef;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.NamePatterns;
import io.kafkadedup.internal.config.ParsedConfig;
import io.kafkadedup.internal.locate.UniqueKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/**
 * Finds settings that are valid but probably not what the user meant, such as a {@code redis.uri}
 * beside {@code cache.method=in_memory}, or a placeholder that was never filled in.
 */
public final class ConfigWarnings {

  private static final Pattern LIST_SYNTAX = Pattern.compile("[\\[\\]\"';]");

  /** Such as {@code dedupe.ttl}, {@code DEDUP_TTL} or {@code kafka.dedup.ttl}. */
  private static final Pattern OTHER_PREFIX = Pattern.compile("(?:.*\\.)?de\\.?dup[a-z]*\\.(.+)");

  /** Tracing and monitoring interceptors, which pass every record on. */
  private static final List<String> OBSERVING_PACKAGES =
      List.of(
          "io.opentelemetry.",
          "io.opentracing.",
          "io.confluent.monitoring.",
          "io.kafkadedup.DedupInterceptor");

  private final List<String> found = new ArrayList<>();
  private final DedupSettings settings;
  private final ParsedConfig parsed;

  private ConfigWarnings(DedupSettings settings) {
    this.settings = settings;
    this.parsed = settings.parsed();
  }

  /**
   * Returns the warnings, each a sentence or two. They quote no password.
   *
   * @param configuration what the settings were read from, with the keys that are not ours
   */
  public static List<String> find(DedupSettings settings, Map<?, ?> configuration) {
    ConfigWarnings warnings = new ConfigWarnings(settings);
    if (!settings.fullName("").isEmpty()) {
      configuration.forEach((key, value) -> warnings.checkPrefix(String.valueOf(key), value));
    }
    settings.parsed().configured().forEach(warnings::checkText);
    warnings.checkIgnoredFields();
    warnings.checkCache();
    warnings.checkGroup();
    warnings.checkInterceptorOrder(configuration.get("interceptor.classes"));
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

  private void checkText(String name, Object value) {
    String text = value instanceof Password ? ((Password) value).value() : value.toString();
    String stray = Suggestions.strayText(text);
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
                    !parsed
                        .topicValue(DedupConfigDef.IGNORE_FIELDS, settings.settingNamesFor(topic))
                        .isBlank())
            .map(topic -> settings.topic(topic).uniqueKey())
            .collect(Collectors.toList());
    // Beside any other key the setting has a use: the check for conflicts leaves those fields out.
    if (!ignoring.isEmpty()
        && ignoring.stream()
            .allMatch(k -> k == null || (k.readsWholeValue() && !k.readsContent()))) {
      add(
          "%s leaves nothing out of the id, because only record:content heeds it there. Use that in %s.",
          parsed.fullName(DedupConfigDef.IGNORE_FIELDS),
          parsed.fullName(DedupConfigDef.UNIQUE_KEY));
    }
  }

  private void checkCache() {
    CacheMethod method = settings.cache().method();
    parsed
        .configured()
        .forEach(
            (name, value) -> {
              CacheMethod needed =
                  name.startsWith("redis.")
                      ? CacheMethod.REDIS
                      : name.startsWith("journal.") ? CacheMethod.KAFKA : method;
              // The user's own cache may read any setting, and a template may leave one empty.
              boolean empty = value instanceof Password && ((Password) value).value().isBlank();
              if (needed != method && method != CacheMethod.CUSTOM && !empty) {
                add(
                    "%s has no effect, because the cache is %s. Set %s=%s.",
                    parsed.fullName(name),
                    method.settingValue(),
                    parsed.fullName(DedupConfigDef.CACHE_METHOD),
                    needed.settingValue());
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
    NamePatterns groups = settings.groups();
    String group = settings.group();
    if (groups != null && group != null) {
      for (String item : PatternNearMisses.find(groups, group)) {
        add(
            "%s has %s, which does not match the whole of %s. Did you mean that group?",
            parsed.fullName(DedupConfigDef.GROUPS), item, group);
      }
    }
  }

  private void checkInterceptorOrder(@Nullable Object configured) {
    Stream<?> items =
        configured instanceof List
            ? ((List<?>) configured).stream()
            : Stream.of(String.valueOf(configured).split(","));
    items
        .map(
            item ->
                item instanceof Class ? ((Class<?>) item).getName() : String.valueOf(item).trim())
        .dropWhile(name -> !name.equals("io.kafkadedup.DedupInterceptor"))
        .filter(name -> !name.isEmpty() && OBSERVING_PACKAGES.stream().noneMatch(name::startsWith))
        .findFirst()
        .ifPresent(
            name ->
                add(
                    "Records can be lost if %s removes any: it comes after DedupInterceptor in"
                        + " interceptor.classes, so the copies of a record that it removes would be"
                        + " dropped too. List DedupInterceptor last.",
                    name));
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private void add(String format, Object... arguments) {
    found.add(String.format(format, arguments));
  }
}
