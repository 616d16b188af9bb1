package io.kafkadedup.internal.config;

import io.kafkadedup.internal.locate.IgnoredFields;
import io.kafkadedup.internal.locate.UniqueKey;
import java.util.List;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Validator;
import org.jspecify.annotations.Nullable;

/**
 * Defines every setting: its name, type, default, validator and documentation. The table in
 * docs/settings.md is generated from it.
 */
public final class DedupConfigDef {
  /** What the names start with in a consumer's configuration. */
  public static final String PREFIX = "dedup.";

  public static final String ENABLED = "enabled";

  public static final String UNIQUE_KEY = "unique.key";
  static final String STRATEGY = "field.search.strategy";
  public static final String IGNORE_FIELDS = "ignore.fields";
  static final String LOCATOR_CLASS = "locator.class";
  public static final String CACHE_METHOD = "cache.method";
  public static final String TTL = "ttl";
  static final String WINDOW = "window";
  static final String MAX_IDS = "cache.max.ids";
  public static final String CLEAR = "enable.cache.clear";
  public static final String CLEAR_MS = "clear.cache.ms";
  static final String NAMESPACE = "namespace";
  static final String SCOPE = "scope";
  static final String ACTION = "action";
  static final String REDELIVERY = "redelivery";
  public static final String TOPICS = "topics";
  public static final String GROUPS = "groups";
  static final String BYPASS_HEADERS = "bypass.headers";
  public static final String ONCE = "once";
  static final String ONCE_LEASE = "once.lease";
  public static final String ONCE_METHOD = "once.method";
  static final String ON_MISSING_KEY = "on.missing.key";
  static final String ON_CACHE_ERROR = "on.cache.error";
  static final String RETRY_BASE_WAIT = "retry.base.wait";
  static final String RETRY_MAX_WAIT = "retry.max.wait";
  static final String RETRY_TIMEOUT = "retry.timeout";
  static final String JOURNAL_TOPIC = "journal.topic";
  static final String RESTORE_TIMEOUT = "journal.restore.timeout";
  static final String REDIS_URI = "redis.uri";
  static final String REDIS_CLUSTER = "redis.cluster";
  static final String REDIS_TIMEOUT = "redis.timeout";
  static final String REDIS_PASSWORD_FILE = "redis.password.file";
  static final String REDIS_CA_FILE = "redis.ca.file";
  static final String SENTINEL_USERNAME = "redis.sentinel.username";
  static final String SENTINEL_PASSWORD = "redis.sentinel.password";
  static final String INCLUDE_IDS = "telemetry.include.ids";
  static final String SPAN_RATE = "telemetry.spans.per.second";

  /** Holds an object, for which {@link ConfigDef} has no type. */
  static final String OPENTELEMETRY = "opentelemetry";

  /** Settings with this prefix are not validated. They are for the user's own locator or cache. */
  public static final String CUSTOM = "custom.";

  /** Settings with this prefix are passed on to the journal's Kafka clients. */
  static final String JOURNAL_CLIENT = "journal.client.";

  static final List<String> PER_TOPIC =
      List.of(UNIQUE_KEY, STRATEGY, IGNORE_FIELDS, TTL, WINDOW, ACTION);
  static final List<String> LISTS =
      List.of(TOPICS, GROUPS, BYPASS_HEADERS, ONCE_METHOD, IGNORE_FIELDS);

  /**
   * Headers that frameworks put on retries and dead letters, which must be delivered although their
   * ids have been seen. docs/settings.md says which framework uses which.
   */
  static final List<String> BUILT_IN_BYPASS_PREFIXES =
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

  private final ConfigDef def = new ConfigDef();

  private DedupConfigDef() {}

  /** Returns a new definition, without the prefix. */
  public static ConfigDef configDef() {
    DedupConfigDef definition = new DedupConfigDef();
    definition.ids();
    definition.rule();
    definition.once();
    definition.cache();
    definition.journal();
    definition.redis();
    definition.failures();
    definition.telemetry();
    return definition.def;
  }

  private void ids() {
    text(
        UNIQUE_KEY,
        null,
        Validators.parses(UniqueKey::parse),
        "Where the id is, such as `order.id` or `header:event-id`. Required, here or per topic,"
            + " unless `locator.class` or `once` is set.");
    text(
        STRATEGY,
        "path",
        Validators.oneOf("path", "recursive"),
        "`path` starts at the top of the record. `recursive` finds the field at any depth; the"
            + " shallowest wins.");
    text(
        IGNORE_FIELDS,
        null,
        Validators.parses(IgnoredFields::parse),
        "Paths, separated by commas, that `record:content` and the check for conflicts leave out, such as"
            + " `sentAt, items[*].ts`. An absent one is no error.");
    add(
        LOCATOR_CLASS,
        ConfigDef.Type.STRING,
        null,
        Validators.notEmpty(),
        "Your own `IdLocator`, in place of `unique.key`.");
    text(
        TOPICS,
        null,
        Validators.parses(NamePatterns::parse),
        "Names or regular expressions, separated by commas. One must match the whole topic name."
            + " All topics if unset; the agent requires it.");
    text(GROUPS, null, Validators.parses(NamePatterns::parse), "The same, for group ids.");
    add(
        ENABLED,
        ConfigDef.Type.BOOLEAN,
        true,
        null,
        "`false` lets every record through, even if other settings are bad.");
    add(
        BYPASS_HEADERS,
        ConfigDef.Type.LIST,
        "",
        null,
        "Header-name prefixes that exempt a record, beside `dedup-bypass` and the built-in retry"
            + " headers.");
  }

  private void rule() {
    text(
        TTL,
        "1h",
        Validators.parses(DurationParser::parse),
        "How long an id is remembered, on the wall clock, from its first copy. Copies do not"
            + " extend it. Exact to 0.5 s or 1%, whichever is more.");
    text(
        WINDOW,
        null,
        Validators.parses(DurationParser::parseOptional),
        "Two records are copies only if their Kafka timestamps are at most this far apart,"
            + " either way. Without it, or without a timestamp, `ttl` alone decides.");
    text(
        ACTION,
        "drop",
        Validators.oneOf("drop", "tag", "count"),
        "`drop` removes a duplicate. `tag` delivers it with the header `dedup-duplicate-of:"
            + " TOPIC-PARTITION@OFFSET`, and removes a stale one. `count` changes nothing.");
    text(
        REDELIVERY,
        "deliver",
        Validators.oneOf("deliver", "drop_committed", "drop_processed", "drop"),
        "When a first copy that is read again counts as a duplicate: `deliver` (never),"
            + " `drop_committed`, `drop_processed` or `drop` (always).");
    text(
        NAMESPACE,
        null,
        Validators.notEmpty(),
        "Consumers with the same namespace share ids. The group id if unset. With neither, a"
            + " consumer's ids are its own; under Redis or the journal it warns and filters nothing.");
    text(
        SCOPE,
        "topic",
        Validators.oneOf("partition", "topic", "namespace"),
        "Ids are compared within a `partition`, a `topic` or the whole `namespace`. With"
            + " `cache.method=kafka` it is always `partition`.");
  }

  private void once() {
    add(
        ONCE,
        ConfigDef.Type.BOOLEAN,
        false,
        null,
        "Guards a Spring listener in place of the filter, so that it runs once for each id, also when"
            + " Kafka delivers a record again. `unique.key` is then optional.");
    text(
        ONCE_LEASE,
        "30s",
        Validators.parses(DurationParser::parse),
        "Under `once`, how long others wait for a process that died in the listener. At least 100 ms.");
    add(
        ONCE_METHOD,
        ConfigDef.Type.LIST,
        null,
        null,
        "For the agent alone: methods to run once for each id, as in `com.acme.Billing#charge`. It implies `once`.");
  }

  private void cache() {
    text(
        CACHE_METHOD,
        "in_memory",
        Validators.cacheMethod(),
        "`in_memory` (Caffeine), `compact` (an off-heap table), `kafka` (that table, and a journal"
            + " in a topic), `redis`, or the name of your own `IdCache`.");
    add(
        MAX_IDS,
        ConfigDef.Type.LONG,
        null,
        Validators.between(1, 1_000_000_000),
        "The most ids in a local cache; the oldest leave first, and memory grows with use. If"
            + " unset, up to 1,000,000, and all such caches share a tenth of the heap.");
    add(
        CLEAR,
        ConfigDef.Type.BOOLEAN,
        false,
        null,
        "Ids also expire at the next multiple of `clear.cache.ms` on the wall clock, so that a"
            + " fleet agrees and nothing is flushed.");
    add(
        CLEAR_MS,
        ConfigDef.Type.LONG,
        60_000L,
        Validators.between(1, DurationParser.MAX_DURATION.toMillis()),
        "That interval, in milliseconds.");
  }

  private void journal() {
    text(
        JOURNAL_TOPIC,
        null,
        Validators.parses(JournalSettings::checkTopic),
        "The topic of `cache.method=kafka`; `kafka-dedup.NAMESPACE` if unset. Its clients connect"
            + " as the consumer does, and `journal.client.NAME` overrides Kafka's setting `NAME`.");
    text(
        RESTORE_TIMEOUT,
        "1m",
        Validators.parses(DurationParser::parse),
        "The longest that a batch waits for its partition's ids, and at most half of"
            + " `max.poll.interval.ms`. After that, it is deduplicated from memory until they are there.");
  }

  private void redis() {
    add(
        REDIS_URI,
        ConfigDef.Type.PASSWORD,
        null,
        null,
        "`redis://`, `rediss://` or `redis-sentinel://`. Required for Redis, and never logged.");
    add(
        REDIS_CLUSTER,
        ConfigDef.Type.BOOLEAN,
        false,
        null,
        "Says that `redis.uri` names a Redis Cluster, so that it may list several nodes. With one"
            + " node, a Cluster is recognised without this.");
    text(
        REDIS_TIMEOUT,
        "1s",
        Validators.parses(DurationParser::parse),
        "The longest that one poll waits for Redis.");
    text(
        REDIS_PASSWORD_FILE,
        null,
        Validators.notEmpty(),
        "A file that holds the password or token. It is read at each connect, so it may change.");
    text(
        REDIS_CA_FILE,
        null,
        Validators.notEmpty(),
        "A PEM file with the certificates to trust for Redis, in place of the JVM's.");
    text(
        SENTINEL_USERNAME,
        null,
        Validators.notEmpty(),
        "The user for Sentinels that have a login of their own.");
    add(
        SENTINEL_PASSWORD,
        ConfigDef.Type.PASSWORD,
        null,
        null,
        "The password for those Sentinels. If unset, they get the master's login. Never logged.");
  }

  private void failures() {
    text(
        ON_MISSING_KEY,
        "deliver",
        Validators.oneOf("deliver", "fail"),
        "`fail` makes a record without an id an error. In the Connect transform only.");
    text(
        ON_CACHE_ERROR,
        "deliver",
        Validators.oneOf("deliver", "wait"),
        "`deliver` passes records unchecked at once. `wait` holds the batch and retries, then"
            + " delivers when `retry.timeout` or half of `max.poll.interval.ms` is over.");
    text(
        RETRY_BASE_WAIT,
        "100ms",
        Validators.parses(DurationParser::parse),
        "The first pause between tries. Pauses double, and are jittered.");
    text(RETRY_MAX_WAIT, "500ms", Validators.parses(DurationParser::parse), "The longest pause.");
    text(RETRY_TIMEOUT, "1m", Validators.parses(DurationParser::parse), "When retrying ends.");
  }

  private void telemetry() {
    add(
        INCLUDE_IDS,
        ConfigDef.Type.BOOLEAN,
        false,
        null,
        "Puts a duplicate's id in its span and debug line.");
    add(
        SPAN_RATE,
        ConfigDef.Type.INT,
        100,
        Validators.between(0, 1_000_000),
        "The most spans for duplicates that one consumer makes in a second. Counts stay exact.");
  }

  private void text(String name, @Nullable String fallback, Validator check, String meaning) {
    add(name, ConfigDef.Type.STRING, fallback, check, meaning);
  }

  private void add(
      String name,
      ConfigDef.Type type,
      @Nullable Object fallback,
      @Nullable Validator check,
      String meaning) {
    def.define(name, type, fallback, check, Importance.MEDIUM, meaning);
  }
}
