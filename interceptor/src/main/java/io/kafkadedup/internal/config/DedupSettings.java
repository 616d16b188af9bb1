package io.kafkadedup.internal.config;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.Backoff;
import io.kafkadedup.internal.locate.IgnoredFields;
import io.kafkadedup.internal.locate.UniqueKey;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.IdLocator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** Checked settings. Whatever makes one throws {@link ConfigException} if they are bad. */
public final class DedupSettings {
  /** No topic has this name, so it stands for those without settings of their own. */
  private static final String ANY_TOPIC = "";

  /** Only names that no ordinary record has. docs/settings.md says whose each one is. */
  private static final List<String> BYPASS_PREFIXES =
      List.of(
          "dedup-bypass",
          "retry_topic-",
          "kafka_dlt-",
          "kafka_original-",
          "springDeserializerException",
          "x-original-topic",
          "x-original-partition",
          "x-original-offset",
          "x-exception-",
          "delayed-retry-",
          "dead-letter-",
          "deserialization-failure-",
          "micronaut-kafka-original-",
          "micronaut-kafka-exception-",
          "micronaut-kafka-retry-",
          "GH_RetryAttempt",
          "__connect.errors.",
          "__streams.errors.",
          "__dlq.errors.");

  static {
    // Every way into the library starts by reading its settings.
    ModulePathSupport.readOptionalLibraries();
  }

  private final Map<String, ?> configuration;
  private final ParsedConfig parsed;
  private final HostConsumerConfig host;

  private DedupSettings(Map<String, ?> configuration, String prefix, HostConsumerConfig host) {
    this.configuration = configuration;
    this.parsed = new ParsedConfig(configuration, prefix);
    this.host = host;
  }

  /** Reads the {@code dedup.} keys of a consumer's whole configuration. */
  public static DedupSettings forConsumer(Map<String, ?> configuration) {
    HostConsumerConfig host = HostConsumerConfig.consumer(configuration);
    DedupSettings settings = new DedupSettings(configuration, DedupConfigDef.PREFIX, host);
    new ConfigValidator(settings, settings.parsed).validateConsumer(host);
    return settings;
  }

  /** Reads a transform's settings, which have no prefix. */
  public static DedupSettings forTransform(Map<String, ?> configuration) {
    DedupSettings settings = new DedupSettings(configuration, "", HostConsumerConfig.NONE);
    new ConfigValidator(settings, settings.parsed).validateTransform();
    return settings;
  }

  /** Reads settings without a prefix for a caller that is given its ids, and so needs no key. */
  public static DedupSettings forCache(Map<String, ?> configuration) {
    return forCache(configuration, "");
  }

  /** The same, from among the settings of a Kafka client. */
  public static DedupSettings forCache(Map<String, ?> configuration, String prefix) {
    DedupSettings settings = new DedupSettings(configuration, prefix, HostConsumerConfig.NONE);
    new ConfigValidator(settings, settings.parsed).validateCache();
    return settings;
  }

  /** Checks each name and value alone, for settings that a consumer may yet complete. */
  public static void checkEach(Map<String, ?> configuration) {
    new ParsedConfig(configuration, "");
  }

  /** Whether a name, without its prefix, is that of a setting. */
  public static boolean isKnown(String name) {
    return ParsedConfig.isKnown(name);
  }

  /** Whether the setting with this name takes items that are separated by commas. */
  public static boolean isList(String name) {
    return ParsedConfig.isList(name);
  }

  /** A setting's name as this user writes it, for messages. */
  public String fullName(String name) {
    return parsed.fullName(name);
  }

  public @Nullable String group() {
    return host.group;
  }

  /** Kafka hands an interceptor the id that it has made up, if none was set. */
  public String clientId() {
    return Objects.toString(configuration.get("client.id"), "").trim();
  }

  /** Null if there is neither a namespace nor a group. */
  public @Nullable String namespace() {
    Object namespace = parsed.optional(DedupConfigDef.NAMESPACE);
    return namespace == null ? host.group : (String) namespace;
  }

  /** Whether the cache is one that others share, and there is no name to keep ids under. */
  public boolean lacksNamespace() {
    return namespace() == null && List.of("redis", "kafka").contains(cacheMethod());
  }

  /** Warnings of settings that are valid, but can hardly do what was meant. */
  public List<String> warnings() {
    return ConfigWarnings.in(this, parsed, configuration);
  }

  public boolean selectsGroup() {
    return matches(DedupConfigDef.GROUPS, host.group == null ? "" : host.group);
  }

  /** Whether the topic is selected by name. It may still lack a way to find its ids. */
  public boolean selectsTopic(String topic) {
    return matches(DedupConfigDef.TOPICS, topic);
  }

  /** The items of "topics" that miss the topic, but look as if they were meant for it. */
  public List<String> nearlySelecting(String topic) {
    Object topics = parsed.optional(DedupConfigDef.TOPICS);
    return topics == null ? List.of() : NamePatterns.parse((String) topics).nearMisses(topic);
  }

  /** Each NAME for which there is a setting {@code topic.NAME.*}. */
  public Set<String> configuredTopicNames() {
    return parsed.topics();
  }

  /**
   * Those of {@link #configuredTopicNames} whose settings {@link #topic} takes, the strongest
   * first.
   */
  public List<String> settingNamesFor(String topic) {
    return TopicNameMatcher.of(topic, parsed.topics());
  }

  public TopicSettings topic(String topic) {
    Object key = parsed.optional(DedupConfigDef.UNIQUE_KEY, topic);
    Object ignored = parsed.optional(DedupConfigDef.IGNORE_FIELDS, topic);
    Object window = parsed.optional(DedupConfigDef.WINDOW, topic);
    IgnoredFields fields = IgnoredFields.parse(ignored == null ? "" : (String) ignored);
    return new TopicSettings(
        key == null ? null : UniqueKey.parse((String) key).ignoring(fields),
        "recursive".equalsIgnoreCase((String) parsed.get(DedupConfigDef.STRATEGY, topic)),
        DurationParser.parse((String) parsed.get(DedupConfigDef.TTL, topic)),
        window == null ? null : DurationParser.parseOptional((String) window),
        choice(DuplicateAction.class, parsed.get(DedupConfigDef.ACTION, topic)));
  }

  /** The settings of a topic that has none of its own. */
  public TopicSettings topicDefaults() {
    return topic(ANY_TOPIC);
  }

  public Duration maxTtl() {
    Duration longest = topicDefaults().ttl();
    for (String topic : parsed.topics()) {
      Duration ttl = topic(topic).ttl();
      longest = ttl.compareTo(longest) > 0 ? ttl : longest;
    }
    return longest;
  }

  /** Makes and configures the user's locator, if there is one. */
  public @Nullable IdLocator newLocator() {
    if (parsed.optional(DedupConfigDef.LOCATOR_CLASS) == null) {
      return null;
    }
    IdLocator locator = instantiate(DedupConfigDef.LOCATOR_CLASS, IdLocator.class);
    locator.configure(configuration);
    return locator;
  }

  /** A built-in cache's name in lower case, or a class name. */
  public String cacheMethod() {
    String method = (String) parsed.get(DedupConfigDef.CACHE_METHOD);
    return method.contains(".") ? method : method.toLowerCase(Locale.ROOT);
  }

  /** Makes and configures the class that {@link #cacheMethod} names. */
  public IdCache newCache() {
    IdCache cache = instantiate(DedupConfigDef.CACHE_METHOD, IdCache.class);
    cache.configure(configuration);
    return cache;
  }

  /** The size of a local cache that spends so many bytes on an id. */
  public long maxIds(int bytesPerId) {
    Object given = parsed.optional(DedupConfigDef.MAX_IDS);
    return given != null
        ? (Long) given
        : Math.min(1_000_000, Runtime.getRuntime().maxMemory() / 10 / bytesPerId);
  }

  /** Whether {@code cache.max.ids} is unset. */
  public boolean hasDefaultSize() {
    return parsed.optional(DedupConfigDef.MAX_IDS) == null;
  }

  /** The interval of periodic clearing in milliseconds, or 0 if it is off. */
  public long clearIntervalMs() {
    return (Boolean) parsed.get(DedupConfigDef.CLEAR)
        ? (Long) parsed.get(DedupConfigDef.CLEAR_MS)
        : 0;
  }

  public IdScope scope() {
    return choice(IdScope.class, parsed.get(DedupConfigDef.SCOPE));
  }

  public RedeliveryMode redelivery() {
    return choice(RedeliveryMode.class, parsed.get(DedupConfigDef.REDELIVERY));
  }

  public List<String> bypassPrefixes() {
    List<String> prefixes = new ArrayList<>(BYPASS_PREFIXES);
    for (Object prefix : (List<?>) parsed.get(DedupConfigDef.BYPASS_HEADERS)) {
      // A trailing comma must not exempt every record that has a header.
      if (!prefix.toString().isBlank()) {
        prefixes.add(prefix.toString().strip());
      }
    }
    return prefixes;
  }

  public boolean failsOnMissingKey() {
    return "fail".equalsIgnoreCase((String) parsed.get(DedupConfigDef.ON_MISSING_KEY));
  }

  public boolean waitsOnCacheError() {
    return "wait".equalsIgnoreCase((String) parsed.get(DedupConfigDef.ON_CACHE_ERROR));
  }

  /** Whether records come one at a time, as in a transform, and not in polls. */
  public boolean isPerRecord() {
    return host == HostConsumerConfig.NONE;
  }

  /** The pauses for work that may go on for so long from a value of {@link System#nanoTime}. */
  public Backoff backoff(long startNanos, Duration time) {
    return new Backoff(retryBaseWait(), retryMaxWait(), startNanos + time.toNanos());
  }

  Duration retryBaseWait() {
    return duration(DedupConfigDef.RETRY_BASE_WAIT);
  }

  Duration retryMaxWait() {
    return duration(DedupConfigDef.RETRY_MAX_WAIT);
  }

  /** {@code retry.timeout}, cut to half of a consumer's {@code max.poll.interval.ms}. */
  public Duration retryTimeout() {
    Duration timeout = duration(DedupConfigDef.RETRY_TIMEOUT);
    return timeout.compareTo(host.maxHoldTime) < 0 ? timeout : host.maxHoldTime;
  }

  public boolean hasJournal() {
    return cacheMethod().equals("kafka");
  }

  /** For {@code cache.method=kafka}, once it is known that there is a namespace. */
  public JournalSettings journal() {
    return new JournalSettings(parsed, requireNonNull(namespace()), host, configuration);
  }

  /** Holds a password: keep it out of logs and exceptions. */
  public String redisUri() {
    return ((Password) parsed.get(DedupConfigDef.REDIS_URI)).value().trim();
  }

  public boolean redisCluster() {
    return (Boolean) parsed.get(DedupConfigDef.REDIS_CLUSTER);
  }

  public Duration redisTimeout() {
    return duration(DedupConfigDef.REDIS_TIMEOUT);
  }

  public @Nullable String redisPasswordFile() {
    return (String) parsed.optional(DedupConfigDef.REDIS_PASSWORD_FILE);
  }

  public @Nullable String redisCaFile() {
    return (String) parsed.optional(DedupConfigDef.REDIS_CA_FILE);
  }

  public @Nullable String sentinelUsername() {
    return (String) parsed.optional(DedupConfigDef.SENTINEL_USERNAME);
  }

  /** Null if it is unset or empty. Keep it out of logs and exceptions. */
  public @Nullable String sentinelPassword() {
    Password password = (Password) parsed.optional(DedupConfigDef.SENTINEL_PASSWORD);
    return password == null || password.value().isEmpty() ? null : password.value();
  }

  public boolean includesIds() {
    return (Boolean) parsed.get(DedupConfigDef.INCLUDE_IDS);
  }

  public int spansPerSecond() {
    return (Integer) parsed.get(DedupConfigDef.SPAN_RATE);
  }

  /** What was handed over as {@code opentelemetry}; untyped, because the API may be absent. */
  public @Nullable Object openTelemetry() {
    return parsed.optional(DedupConfigDef.OPENTELEMETRY);
  }

  /** What is in force, on one line and without secrets. */
  @Override
  public String toString() {
    return parsed.describe(
        List.of(
            DedupConfigDef.CACHE_METHOD,
            DedupConfigDef.TTL,
            DedupConfigDef.SCOPE,
            DedupConfigDef.ACTION,
            DedupConfigDef.REDELIVERY));
  }

  private <T> T instantiate(String name, Class<T> type) {
    Object given = configuration.get(fullName(name));
    return UserClassFactory.instantiate(
        fullName(name), given instanceof Class ? given : parsed.get(name), type);
  }

  private boolean matches(String name, String text) {
    Object selection = parsed.optional(name);
    return selection == null || NamePatterns.parse((String) selection).matches(text);
  }

  private Duration duration(String name) {
    return DurationParser.parse((String) parsed.get(name));
  }

  private static <E extends Enum<E>> E choice(Class<E> type, Object text) {
    return Enum.valueOf(type, ((String) text).toUpperCase(Locale.ROOT));
  }
}
