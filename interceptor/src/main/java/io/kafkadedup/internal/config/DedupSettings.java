package io.kafkadedup.internal.config;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.locate.IdScope;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.IdLocator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * The validated settings of one interceptor, transform or {@code Deduplicator}. Text is parsed
 * once, so the getters are cheap enough for every poll. The factory methods throw {@link
 * ConfigException} for a bad setting. Thread-safe.
 */
public final class DedupSettings {
  static {
    // Every entry point starts by reading its settings, so this runs before a library is needed.
    ModulePathSupport.readOptionalLibraries();
  }

  private final Map<String, ?> configuration;
  private final ParsedConfig parsed;
  private final HostConsumerConfig host;
  private final @Nullable String namespace;
  private final @Nullable NamePatterns topics;
  private final @Nullable NamePatterns groups;
  private final IdScope scope;
  private final RedeliveryMode redelivery;
  private final CacheSettings cache;
  private final RetrySettings retry;
  private final RedisSettings redis;
  private final Duration maxTtl;

  /** Keyed by {@link #settingNamesFor}, so it is bounded by the settings and not by the topics. */
  private final Map<List<String>, TopicSettings> topicSettings = new ConcurrentHashMap<>();

  private DedupSettings(Map<String, ?> configuration, String prefix, HostConsumerConfig host) {
    this.configuration = configuration;
    this.host = host;
    parsed = new ParsedConfig(configuration, prefix);
    String configuredNamespace = (String) parsed.optional(DedupConfigDef.NAMESPACE);
    namespace = configuredNamespace == null ? host.group : configuredNamespace;
    topics = parsed.patterns(DedupConfigDef.TOPICS);
    groups = parsed.patterns(DedupConfigDef.GROUPS);
    scope = parsed.choice(DedupConfigDef.SCOPE, IdScope.class);
    redelivery = parsed.choice(DedupConfigDef.REDELIVERY, RedeliveryMode.class);
    cache = new CacheSettings(parsed);
    retry = new RetrySettings(parsed, host);
    redis = new RedisSettings(parsed);
    maxTtl =
        parsed.topics().stream()
            .map(name -> topic(name).ttl())
            .reduce(topicDefaults().ttl(), BinaryOperator.maxBy(Duration::compareTo));
  }

  /** Reads the {@code dedup.} keys of a consumer's whole configuration. */
  public static DedupSettings forConsumer(Map<String, ?> configuration) {
    HostConsumerConfig host = HostConsumerConfig.consumer(configuration);
    DedupSettings settings = new DedupSettings(configuration, DedupConfigDef.PREFIX, host);
    new ConfigValidator(settings).validateConsumer(host);
    return settings;
  }

  /** Reads a transform's settings, which have no prefix. */
  public static DedupSettings forTransform(Map<String, ?> configuration) {
    DedupSettings settings = new DedupSettings(configuration, "", HostConsumerConfig.NONE);
    new ConfigValidator(settings).validateTransform();
    return settings;
  }

  /** Reads settings without a prefix for the API or a command, which need no unique.key. */
  public static DedupSettings forCache(Map<String, ?> configuration) {
    return forCache(configuration, "");
  }

  /** Like {@link #forCache(Map)}, for settings that are mixed with those of a Kafka client. */
  public static DedupSettings forCache(Map<String, ?> configuration, String prefix) {
    DedupSettings settings = new DedupSettings(configuration, prefix, HostConsumerConfig.NONE);
    new ConfigValidator(settings).validateCache();
    return settings;
  }

  /** Validates each name and value on its own, for settings that may still be incomplete. */
  public static void checkEach(Map<String, ?> configuration) {
    new ParsedConfig(configuration, "");
  }

  /** The settings as the user wrote them, for validation and warnings. */
  public ParsedConfig parsed() {
    return parsed;
  }

  /** A setting's name with this entry point's prefix, such as {@code dedup.ttl}, for messages. */
  public String fullName(String name) {
    return parsed.fullName(name);
  }

  public @Nullable String group() {
    return host.group;
  }

  /** The consumer's {@code client.id}. If the user set none, Kafka passes its generated one. */
  public String clientId() {
    return Objects.toString(configuration.get("client.id"), "").trim();
  }

  /** Whether the consumer keeps its position in the partitions that a rebalance does not move. */
  public boolean rebalancesCooperatively() {
    return host.rebalancesCooperatively;
  }

  /** Whether {@code group.protocol=consumer}. */
  public boolean usesConsumerProtocol() {
    return host.usesConsumerProtocol;
  }

  /** Whether this is not a consumer: records come one at a time, as in a Connect transform. */
  public boolean isPerRecord() {
    return host == HostConsumerConfig.NONE;
  }

  /** The setting {@code namespace}, or else the group id. Null if there is neither. */
  public @Nullable String namespace() {
    return namespace;
  }

  /** Whether the cache is Redis or the journal, and there is no namespace to store ids under. */
  public boolean lacksNamespace() {
    return namespace == null && (cache.method() == CacheMethod.REDIS || hasJournal());
  }

  /** The setting {@code groups}. Null if it is unset, which selects all groups. */
  public @Nullable NamePatterns groups() {
    return groups;
  }

  public boolean selectsGroup() {
    return groups == null || groups.matches(host.group == null ? "" : host.group);
  }

  /** The setting {@code topics}. Null if it is unset, which selects all topics. */
  public @Nullable NamePatterns topics() {
    return topics;
  }

  /** Whether the topic is selected by name. It is filtered only if it also has an id source. */
  public boolean selectsTopic(String topic) {
    return topics == null || topics.matches(topic);
  }

  /** Each NAME whose {@code topic.NAME.*} settings apply to the topic, the best match first. */
  public List<String> settingNamesFor(String topic) {
    return TopicNameMatcher.of(topic, parsed.topics());
  }

  public TopicSettings topic(String topic) {
    return withOverridesOf(settingNamesFor(topic));
  }

  /** The settings of a topic that has no {@code topic.NAME.*} overrides. */
  public TopicSettings topicDefaults() {
    return withOverridesOf(List.of());
  }

  private TopicSettings withOverridesOf(List<String> names) {
    return topicSettings.computeIfAbsent(names, absent -> new TopicSettings(parsed, names, scope));
  }

  /** The longest {@code ttl} of any topic. */
  public Duration maxTtl() {
    return maxTtl;
  }

  /** Whether {@code once=true}: the listener is guarded, and the filter stands by. */
  public boolean isOnce() {
    return (Boolean) parsed.get(DedupConfigDef.ONCE);
  }

  public Duration onceLease() {
    return parsed.duration(DedupConfigDef.ONCE_LEASE);
  }

  /** Under {@code once}, how long a copy waits for its own consumer's unacknowledged record. */
  public Duration ownWait() {
    return host.limitHoldTime(onceLease());
  }

  public Duration maxPollInterval() {
    return host.maxPollInterval;
  }

  /** Whether any topic has a {@code unique.key}, or there is a {@code locator.class}. */
  public boolean hasIdSource() {
    return parsed.optional(DedupConfigDef.LOCATOR_CLASS) != null
        || parsed.optional(DedupConfigDef.UNIQUE_KEY) != null
        || parsed.topics().stream().anyMatch(topic -> topic(topic).uniqueKey() != null);
  }

  public IdScope scope() {
    return scope;
  }

  public RedeliveryMode redelivery() {
    return redelivery;
  }

  /** The built-in header prefixes that exempt a record, and those of {@code bypass.headers}. */
  public List<String> bypassPrefixes() {
    List<String> prefixes = new ArrayList<>(DedupConfigDef.BUILT_IN_BYPASS_PREFIXES);
    for (Object prefix : (List<?>) parsed.get(DedupConfigDef.BYPASS_HEADERS)) {
      // A trailing comma gives an empty prefix, which would exempt every record that has a header.
      if (!prefix.toString().isBlank()) {
        prefixes.add(prefix.toString().strip());
      }
    }
    return prefixes;
  }

  public boolean failsOnMissingKey() {
    return parsed.is(DedupConfigDef.ON_MISSING_KEY, "fail");
  }

  public CacheSettings cache() {
    return cache;
  }

  public RetrySettings retry() {
    return retry;
  }

  public RedisSettings redis() {
    return redis;
  }

  public boolean hasJournal() {
    return cache.method() == CacheMethod.KAFKA;
  }

  /** The settings of {@code cache.method=kafka}. Call it only if there is a namespace. */
  public JournalSettings journal() {
    return new JournalSettings(parsed, requireNonNull(namespace), host, configuration);
  }

  /** Whether ids may appear in spans and debug logs. */
  public boolean includesIds() {
    return (Boolean) parsed.get(DedupConfigDef.INCLUDE_IDS);
  }

  public int spansPerSecond() {
    return (Integer) parsed.get(DedupConfigDef.SPAN_RATE);
  }

  /** The object given as {@code opentelemetry}. Untyped, because the API may be absent. */
  public @Nullable Object openTelemetry() {
    return parsed.optional(DedupConfigDef.OPENTELEMETRY);
  }

  /** Creates and configures the user's {@code locator.class}. Null if there is none. */
  public @Nullable IdLocator newLocator() {
    if (parsed.optional(DedupConfigDef.LOCATOR_CLASS) == null) {
      return null;
    }
    IdLocator locator = instantiate(DedupConfigDef.LOCATOR_CLASS, IdLocator.class);
    locator.configure(configuration);
    return locator;
  }

  /** Creates and configures the user's cache, for {@link CacheMethod#CUSTOM}. */
  public IdCache newCustomCache() {
    IdCache custom = instantiate(DedupConfigDef.CACHE_METHOD, IdCache.class);
    custom.configure(configuration);
    return custom;
  }

  private <T> T instantiate(String name, Class<T> type) {
    Object configured = configuration.get(fullName(name));
    return UserClassFactory.instantiate(
        fullName(name), configured instanceof Class ? configured : parsed.get(name), type);
  }

  /** The settings in force, on one line and without secrets. */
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
}
