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

/** Makes the journal's topic, or warns if the one that is there will not keep the ids. */
final class JournalTopicManager {
  private static final Logger LOG = LoggerFactory.getLogger(JournalStore.class);
  private static final short BROKERS_DEFAULT = -1;

  private final String topic;
  private final JournalClientConfig settings;
  private final JournalErrors problems;
  private final long ttlMillis;

  JournalTopicManager(
      String topic, JournalClientConfig settings, JournalErrors problems, Duration longestTtl) {
    this.topic = topic;
    this.settings = settings;
    this.problems = problems;
    this.ttlMillis = longestTtl.toMillis();
  }

  private long retentionMillis() {
    return Math.max(2 * ttlMillis, Duration.ofDays(1).toMillis());
  }

  void create(int slots) throws InterruptedException, TimeoutException {
    AdminClient admin = AdminClient.create(settings.admin());
    try {
      try {
        create(admin, slots, BROKERS_DEFAULT);
      } catch (ExecutionException e) {
        if (!lacksDefault(e.getCause())) {
          throw e;
        }
        create(admin, slots, (short) Math.min(3, await(admin.describeCluster().nodes()).size()));
      }
      LOG.info("Made the journal's topic {}, with {} partitions", topic, slots);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RetriableException) {
        throw problems.timeout(e);
      } else if (!(e.getCause() instanceof TopicExistsException)) {
        throw problems.missing(slots, retentionMillis(), e.getCause() == null ? e : e.getCause());
      }
    } finally {
      KafkaJournalClient.closeNow(admin, AdminClient.class);
    }
  }

  private void create(AdminClient admin, int slots, short replicas)
      throws ExecutionException, InterruptedException, TimeoutException {
    Map<String, String> kept =
        Map.of("cleanup.policy", "delete", "retention.ms", Long.toString(retentionMillis()));
    await(admin.createTopics(List.of(new NewTopic(topic, slots, replicas).configs(kept))).all());
  }

  /** Brokers before 2.4 have to be told the number of replicas. */
  private static boolean lacksDefault(@Nullable Throwable failure) {
    return failure instanceof UnsupportedVersionException
        || failure instanceof InvalidReplicationFactorException
        || failure instanceof InvalidRequestException;
  }

  void inspect() throws InterruptedException {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    AdminClient admin = AdminClient.create(settings.admin());
    try {
      await(admin.describeConfigs(List.of(resource)).all()).values().forEach(this::warnOf);
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("Cannot check the settings of {}, which takes the right DescribeConfigs", topic);
    } finally {
      KafkaJournalClient.closeNow(admin, AdminClient.class);
    }
  }

  private void warnOf(Config config) {
    String retention = value(config, "retention.ms");
    if (value(config, "cleanup.policy").contains("compact")) {
      warn("is compacted", "cleanup.policy=delete");
    } else if (retention.matches("\\d{1,18}") && Long.parseLong(retention) < ttlMillis) {
      warn("keeps records for less time than the ttl", "retention.ms=" + retentionMillis());
    }
  }

  private void warn(String fault, String setting) {
    LOG.warn(
        "The journal's topic {} {}, so copies may pass after a restart. Mend it with: {}",
        topic,
        fault,
        UserText.printable(problems.alter(setting)));
  }

  private static String value(Config config, String name) {
    ConfigEntry entry = config.get(name);
    return entry == null ? "" : String.valueOf(entry.value());
  }

  private static <T> T await(Future<T> answer)
      throws ExecutionException, InterruptedException, TimeoutException {
    return answer.get(KafkaJournalClient.PATIENCE.toMillis(), MILLISECONDS);
  }
}
