package io.kafkadedup.internal.cache.journal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.kafkadedup.internal.UserText;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the journal topic, or warns if the existing one is configured to lose ids too early. */
final class JournalTopicManager {
  private static final Logger LOG = LoggerFactory.getLogger(JournalStore.class);
  private static final short DEFAULT_REPLICATION_FACTOR = -1;

  private final String topic;
  private final JournalClientConfig settings;
  private final JournalErrors errors;
  private final long ttlMs;

  JournalTopicManager(
      String topic, JournalClientConfig settings, JournalErrors errors, Duration maxTtl) {
    this.topic = topic;
    this.settings = settings;
    this.errors = errors;
    this.ttlMs = maxTtl.toMillis();
  }

  private long retentionMs() {
    return Math.max(2 * ttlMs, Duration.ofDays(1).toMillis());
  }

  void create(int journalPartitionCount) throws InterruptedException, TimeoutException {
    AdminClient admin = AdminClient.create(settings.admin());
    try {
      try {
        create(admin, journalPartitionCount, DEFAULT_REPLICATION_FACTOR);
      } catch (ExecutionException e) {
        if (!lacksDefault(e.getCause())) {
          throw e;
        }
        create(
            admin,
            journalPartitionCount,
            (short) Math.min(3, await(admin.describeCluster().nodes()).size()));
      }
      LOG.info("Created the journal topic {}, with {} partitions", topic, journalPartitionCount);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RetriableException) {
        throw errors.timeout(e);
      } else if (!(e.getCause() instanceof TopicExistsException)) {
        throw errors.cannotCreateTopic(
            journalPartitionCount, retentionMs(), e.getCause() == null ? e : e.getCause());
      }
    } finally {
      KafkaJournalClient.closeNow(admin, AdminClient.class);
    }
  }

  private void create(AdminClient admin, int journalPartitionCount, short replicas)
      throws ExecutionException, InterruptedException, TimeoutException {
    Map<String, String> kept =
        Map.of("cleanup.policy", "delete", "retention.ms", Long.toString(retentionMs()));
    await(
        admin
            .createTopics(
                List.of(new NewTopic(topic, journalPartitionCount, replicas).configs(kept)))
            .all());
  }

  /** Brokers before 2.4 have to be told the number of replicas. */
  private static boolean lacksDefault(@Nullable Throwable failure) {
    return failure instanceof UnsupportedVersionException
        || failure instanceof InvalidReplicationFactorException
        || failure instanceof InvalidRequestException;
  }

  void checkConfig() throws InterruptedException {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    AdminClient admin = AdminClient.create(settings.admin());
    try {
      await(admin.describeConfigs(List.of(resource)).all())
          .values()
          .forEach(this::warnIfUnsuitable);
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("Cannot check the settings of {}, which needs the DescribeConfigs ACL", topic);
    } finally {
      KafkaJournalClient.closeNow(admin, AdminClient.class);
    }
  }

  private void warnIfUnsuitable(Config config) {
    String retention = value(config, "retention.ms");
    if (value(config, "cleanup.policy").contains("compact")) {
      warn("is compacted", "cleanup.policy=delete");
    } else if (retention.matches("\\d{1,18}") && Long.parseLong(retention) < ttlMs) {
      warn("keeps records for less time than the ttl", "retention.ms=" + retentionMs());
    }
  }

  private void warn(String fault, String setting) {
    LOG.warn(
        "The journal topic {} {}, so copies may pass after a restart. Fix it with: {}",
        topic,
        fault,
        UserText.printable(errors.alterConfigCommand(setting)));
  }

  private static String value(Config config, String name) {
    ConfigEntry entry = config.get(name);
    return entry == null ? "" : String.valueOf(entry.value());
  }

  private static <T> T await(Future<T> answer)
      throws ExecutionException, InterruptedException, TimeoutException {
    return answer.get(KafkaJournalClient.REQUEST_TIMEOUT.toMillis(), MILLISECONDS);
  }
}
