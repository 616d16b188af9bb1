package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.config.JournalSettings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;

/**
 * Builds the configurations of the journal's Kafka clients. From the weakest to the strongest: our
 * defaults, the consumer's connection and security settings, {@code journal.client.*}, and the
 * settings that the journal requires. Each client gets only the names that its version knows,
 * because it would log a warning for the others.
 */
final class JournalClientConfig {
  static final String NO_AUTO_CREATION = "allow.auto.create.topics";

  /**
   * Below any usable {@code max.message.bytes}. If the broker refuses a batch of several records as
   * too large, the producer splits it by this size, and would otherwise retry for ever.
   */
  private static final int BATCH_BYTES = 1024;

  private static final Pattern CONNECTION =
      Pattern.compile(
          "(bootstrap|security|ssl|sasl|socket|reconnect|connections|metadata\\.recovery)\\..*"
              + "|client\\.dns\\.lookup");

  /**
   * Settings that Kafka reads without defining them, and that belong to the application's consumer.
   */
  private static final Pattern CONSUMER_ONLY =
      Pattern.compile("(metrics|internal|config\\.providers|kafka\\.metrics)\\b.*");

  private static final List<String> FORBIDDEN =
      List.of("group.id", "group.instance.id", "transactional.id");

  /**
   * Everything that comes from the user. Consumers for which it is equal can share their clients.
   */
  final Map<String, Object> configured = new HashMap<>();

  private final Set<String> kafkaConfigNames = new HashSet<>(ConsumerConfig.configNames());
  private final String id = Integer.toHexString(ThreadLocalRandom.current().nextInt());

  /** Throws {@link ConfigException} for what no client would accept. */
  JournalClientConfig(JournalSettings settings) {
    kafkaConfigNames.addAll(ProducerConfig.configNames());
    kafkaConfigNames.addAll(AdminClientConfig.configNames());
    Map<String, Object> host = settings.consumerConfig();
    host.forEach(
        (name, value) -> {
          if (CONNECTION.matcher(name).matches()) {
            configured.put(name, value);
          }
        });
    // A custom SASL callback handler or SSL engine may read settings under any name, so pass on all
    // that are not Kafka's own.
    if (configured.keySet().stream().anyMatch(name -> name.matches(".*\\.(class|providers)"))) {
      host.keySet()
          .removeIf(n -> kafkaConfigNames.contains(n) || CONSUMER_ONLY.matcher(n).matches());
      configured.putAll(host);
    }
    settings.overrides().forEach((name, value) -> check(settings, name, value));
    configured.putAll(settings.overrides());
  }

  private static void check(JournalSettings settings, String name, Object value) {
    String fullName = settings.fullName("journal.client." + name);
    if (FORBIDDEN.contains(name)) {
      throw new ConfigException(fullName, value, "the journal uses no group and no transactions");
    }
    List<ConfigDef> definitions;
    try {
      definitions = List.of(ConsumerConfig.configDef(), ProducerConfig.configDef());
    } catch (NoSuchMethodError e) {
      // An old client has no configDef(). It will reject a bad value when it is created.
      return;
    }
    for (ConfigDef definition : definitions) {
      ConfigDef.ConfigKey key = definition.configKeys().get(name);
      if (key != null) {
        Object parsed = ConfigDef.parseType(fullName, value, key.type);
        if (key.validator != null) {
          key.validator.ensureValid(fullName, parsed);
        }
      }
    }
  }

  String servers() {
    Object servers = configured.getOrDefault(JournalSettings.SERVERS, "");
    return servers.toString().replaceAll("^\\[|]$|\\s", "");
  }

  Map<String, Object> consumer() {
    return build(
        "reader",
        ConsumerConfig.configNames(),
        // Fetch with almost no wait: a long poll would delay the next request on the same
        // connection.
        Map.of(
            "fetch.max.wait.ms", 5,
            "fetch.max.bytes", 4 << 20,
            "receive.buffer.bytes", -1,
            "metadata.max.age.ms", 30_000),
        Map.of(
            "enable.auto.commit", false, "auto.offset.reset", "earliest", NO_AUTO_CREATION, false));
  }

  Map<String, Object> producer() {
    return build(
        "writer",
        ProducerConfig.configNames(),
        // Our records are numbered, so we need no idempotence, and not its ACL on older brokers.
        Map.of(
            "acks",
            "all",
            "enable.idempotence",
            false,
            "retries",
            Integer.MAX_VALUE,
            "linger.ms",
            0,
            "batch.size",
            BATCH_BYTES,
            "max.block.ms",
            KafkaJournalClient.REQUEST_TIMEOUT.toMillis()),
        Map.of());
  }

  Map<String, Object> admin() {
    return build("admin", AdminClientConfig.configNames(), Map.of(), Map.of());
  }

  private Map<String, Object> build(
      String role, Set<String> known, Map<String, Object> defaults, Map<String, Object> required) {
    Map<String, Object> all = new HashMap<>(defaults);
    all.put("enable.metrics.push", false);
    all.keySet().retainAll(known);
    configured.forEach(
        (name, value) -> {
          if (known.contains(name) || !kafkaConfigNames.contains(name)) {
            all.put(name, value);
          }
        });
    required.forEach(
        (name, value) -> {
          if (known.contains(name)) {
            all.put(name, value);
          }
        });
    all.putIfAbsent("client.id", JournalSettings.CLIENT_PREFIX + role + "-" + id);
    return all;
  }
}
