package io.kafkadedup.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;

/** The settings of {@code cache.method=kafka}. */
public final class JournalSettings {
  public static final String SERVERS = "bootstrap.servers";

  /** What a journal's topic starts with, unless its name is given. */
  public static final String TOPIC_PREFIX = "kafka-dedup.";

  /** The header on each journal record, by which a consumer can tell it from the application's. */
  public static final String HEADER = "kafka-dedup";

  /** What the ids of the journal's own Kafka clients start with. */
  public static final String CLIENT_PREFIX = "kafka-dedup-journal-";

  private static final String ILLEGAL = "[^a-zA-Z0-9._-]";
  private static final int MAX_TOPIC_LENGTH = 249;

  private final ParsedConfig parsed;
  private final String namespace;
  private final HostConsumerConfig host;
  private final Map<?, ?> configuration;

  JournalSettings(
      ParsedConfig parsed, String namespace, HostConsumerConfig host, Map<?, ?> configuration) {
    this.parsed = parsed;
    this.namespace = namespace;
    this.host = host;
    this.configuration = configuration;
  }

  static void checkTopic(String name) {
    if (name.matches("\\.{0,2}|(?s).*" + ILLEGAL + ".*") || name.length() > MAX_TOPIC_LENGTH) {
      throw new IllegalArgumentException(
          "expected a topic's name: up to 249 letters, digits, dots, hyphens and underscores");
    }
  }

  public String namespace() {
    return namespace;
  }

  /**
   * The journal topic: {@code journal.topic}, or else a name derived from the namespace. That
   * derivation is a stored format: see docs/stored-format.md.
   */
  public String topic() {
    Object configured = parsed.optional(DedupConfigDef.JOURNAL_TOPIC);
    if (configured != null) {
      return (String) configured;
    }
    String legal = namespace.replaceAll(ILLEGAL, "-");
    if (legal.equals(namespace) && TOPIC_PREFIX.length() + legal.length() <= MAX_TOPIC_LENGTH) {
      return TOPIC_PREFIX + legal;
    }
    CRC32 crc = new CRC32();
    crc.update(namespace.getBytes(UTF_8));
    String start = legal.substring(0, Math.min(legal.length(), 200));
    return TOPIC_PREFIX + start + "-" + Long.toHexString(crc.getValue());
  }

  /** {@code journal.restore.timeout}, but at most half of {@code max.poll.interval.ms}. */
  public Duration restoreTimeout() {
    return host.limitHoldTime(parsed.duration(DedupConfigDef.RESTORE_TIMEOUT));
  }

  /** The consumer's configuration, less the settings of kafka-dedup. It holds secrets. */
  public Map<String, Object> consumerConfig() {
    Map<String, Object> own = new HashMap<>();
    configuration.forEach(
        (key, value) -> {
          if (key instanceof String && value != null && !((String) key).startsWith(fullName(""))) {
            own.put((String) key, value);
          }
        });
    return own;
  }

  /** What was given as {@code journal.client.*}, by Kafka's names. It holds secrets. */
  public Map<String, Object> overrides() {
    return Collections.unmodifiableMap(parsed.journalClient);
  }

  /** A setting's name as this user writes it, for messages. */
  public String fullName(String name) {
    return parsed.fullName(name);
  }
}
