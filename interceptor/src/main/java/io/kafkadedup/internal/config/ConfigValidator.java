package io.kafkadedup.internal.config;

import io.kafkadedup.internal.locate.IdScope;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;

/** Refuses settings that are valid one by one, but incomplete or unsafe together. */
final class ConfigValidator {
  private static final long MIN_LEASE_MS = 100;

  private final DedupSettings settings;
  private final ParsedConfig parsed;

  ConfigValidator(DedupSettings settings) {
    this.settings = settings;
    this.parsed = settings.parsed();
  }

  void validateConsumer(HostConsumerConfig host) {
    refuseOnceMethod();
    requireIdSource();
    if (settings.failsOnMissingKey()) {
      throw invalid(
          DedupConfigDef.ON_MISSING_KEY,
          "only the Connect transform can fail a record; a consumer accepts deliver");
    }
    if (!settings.selectsGroup() || settings.lacksNamespace()) {
      // This consumer will not be filtered, so its cache settings need not be complete.
      return;
    }
    if (settings.isOnce()) {
      validateOnce();
      validateCache();
      return;
    }
    validateCache();
    if (host.commitsInBackground) {
      String reason =
          "with group.protocol=consumer and auto-commit, Kafka may commit a batch before the"
              + " application has it, so this could lose records. Set enable.auto.commit=false,"
              + " or use deliver";
      if (settings.retry().holdsBatch()) {
        throw invalid(DedupConfigDef.ON_CACHE_ERROR, reason);
      } else if (needsCommits()) {
        throw invalid(DedupConfigDef.REDELIVERY, reason);
      } else if (settings.hasJournal() && HostConsumerConfig.isClientBefore40()) {
        throw invalid(
            DedupConfigDef.CACHE_METHOD,
            "with group.protocol=consumer and auto-commit, kafka-clients before 4.0 may commit a"
                + " batch that is waiting for the journal's restore (KAFKA-18641), so a crash could"
                + " lose records. Upgrade kafka-clients, or set enable.auto.commit=false or"
                + " group.protocol=classic");
      }
    }
  }

  private void validateOnce() {
    CacheMethod method = settings.cache().method();
    if (method == CacheMethod.COMPACT || method == CacheMethod.KAFKA) {
      throw invalid(
          DedupConfigDef.CACHE_METHOD,
          "it cannot hold leases; once=true accepts in_memory, redis or the name of your own IdCache");
    } else if (settings.onceLease().toMillis() < MIN_LEASE_MS) {
      throw invalid(DedupConfigDef.ONCE_LEASE, "expected at least " + MIN_LEASE_MS + "ms");
    } else if (settings.redelivery() != RedeliveryMode.DELIVER) {
      throw invalid(
          DedupConfigDef.REDELIVERY,
          "once=true skips a redelivery exactly when the listener has handled it; leave this unset");
    } else if (!((List<?>) parsed.get(DedupConfigDef.BYPASS_HEADERS)).isEmpty()) {
      throw invalid(
          DedupConfigDef.BYPASS_HEADERS,
          "under once=true a retry runs anyway, and only dedup-bypass skips the check; leave this unset");
    }
    List<TopicSettings> all = new ArrayList<>(List.of(settings.topicDefaults()));
    parsed.topics().forEach(topic -> all.add(settings.topic(topic)));
    for (TopicSettings topic : all) {
      if (topic.window() != null) {
        throw notUnderOnce(
            DedupConfigDef.WINDOW, "an id is done for its ttl, whatever its records' timestamps");
      } else if (topic.action() == DuplicateAction.TAG) {
        throw notUnderOnce(DedupConfigDef.ACTION + "=tag", "it accepts drop or count");
      }
    }
  }

  private ConfigException notUnderOnce(String setting, String reason) {
    return new ConfigException(
        parsed.fullName(setting)
            + " does not apply under "
            + parsed.fullName(DedupConfigDef.ONCE)
            + "=true: "
            + reason
            + ".");
  }

  private void refuseOnceMethod() {
    if (parsed.optional(DedupConfigDef.ONCE_METHOD) != null) {
      throw invalid(
          DedupConfigDef.ONCE_METHOD,
          "only the agent can guard a method, so give it to -javaagent");
    }
  }

  void validateTransform() {
    refuseOnceMethod();
    if (settings.isOnce()) {
      throw invalid(DedupConfigDef.ONCE, "a transform has no listener to guard; leave this unset");
    }

    requireIdSource();
    validateCache();
    if (settings.hasJournal() && !parsed.journalClient.containsKey(JournalSettings.SERVERS)) {
      throw missing(
          DedupConfigDef.JOURNAL_CLIENT + JournalSettings.SERVERS,
          "a transform is not told where Kafka is, so name the journal's brokers");
    } else if (needsCommits()) {
      throw invalid(
          DedupConfigDef.REDELIVERY, "a transform sees no commits; it accepts deliver or drop");
    } else if (parsed.optional(DedupConfigDef.GROUPS) != null) {
      throw invalid(DedupConfigDef.GROUPS, "a transform has no group; leave this unset");
    }
  }

  void validateCache() {
    if (settings.retry().baseWait.compareTo(settings.retry().maxWait) > 0) {
      throw invalid(
          DedupConfigDef.RETRY_BASE_WAIT,
          "expected no more than " + parsed.fullName(DedupConfigDef.RETRY_MAX_WAIT));
    }
    if (settings.hasJournal()) {
      validateJournal();
    }
    if (settings.cache().method() != CacheMethod.REDIS) {
      return;
    }
    if (settings.redis().uri.isEmpty()) {
      throw missing(DedupConfigDef.REDIS_URI, "Redis needs an address, such as redis://host:6379");
    } else if (settings.namespace() == null) {
      throw missing(
          DedupConfigDef.NAMESPACE,
          "without a group id, Redis needs a name to keep these ids under");
    }
  }

  private void validateJournal() {
    if (settings.scope() != IdScope.PARTITION) {
      throw invalid(
          DedupConfigDef.SCOPE,
          "the journal compares ids within a partition. Leave this unset if copies share a key;"
              + " to compare across partitions, use "
              + parsed.fullName(DedupConfigDef.CACHE_METHOD)
              + "=redis");
    } else if (settings.namespace() == null) {
      throw missing(
          DedupConfigDef.NAMESPACE,
          "without a group id, the journal needs a name to keep these ids under");
    }
  }

  private void requireIdSource() {
    boolean locator = parsed.optional(DedupConfigDef.LOCATOR_CLASS) != null;
    boolean key = parsed.optional(DedupConfigDef.UNIQUE_KEY) != null;
    if (locator && key) {
      throw invalid(
          DedupConfigDef.LOCATOR_CLASS,
          "it takes the place of " + parsed.fullName(DedupConfigDef.UNIQUE_KEY) + "; set only one");
    }
    if (!settings.hasIdSource() && !settings.isOnce()) {
      throw missing(
          DedupConfigDef.UNIQUE_KEY,
          String.format(
              "say where the id is, such as order.id or header:event-id; or set %s or %s",
              parsed.fullName("topic.NAME.unique.key"),
              parsed.fullName(DedupConfigDef.LOCATOR_CLASS)));
    }
  }

  private boolean needsCommits() {
    return settings.redelivery() == RedeliveryMode.DROP_COMMITTED
        || settings.redelivery() == RedeliveryMode.DROP_PROCESSED;
  }

  private ConfigException invalid(String name, String reason) {
    return new ConfigException(parsed.fullName(name), parsed.get(name), reason);
  }

  private ConfigException missing(String name, String reason) {
    return new ConfigException("Missing setting " + parsed.fullName(name) + ": " + reason + ".");
  }
}
