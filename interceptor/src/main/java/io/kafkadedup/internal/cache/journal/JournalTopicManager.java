package io.kafkadedup.internal.cache.journal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the journal topic, and checks whether it is configured to lose ids. */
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

  /** See {@link JournalClient#topicProblems}. */
  List<String> findProblems(List<PartitionInfo> partitions) throws InterruptedException {
    List<String> problems = new ArrayList<>();
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    AdminClient admin = AdminClient.create(settings.admin());
    try {
      if (partitions.stream().anyMatch(each -> each.replicas().length == 1)
          && (partitions.stream()
                      .flatMap(each -> Stream.of(each.replicas()))
                      .map(Node::id)
                      .distinct()
                      .count()
                  > 1
              || await(admin.describeCluster().nodes()).size() > 1)) {
        problems.add(
            "has only one replica, so copies may pass while any one broker is down. Add replicas"
                + " with kafka-reassign-partitions.sh, and raise the brokers'"
                + " default.replication.factor for the next journal");
      }
      for (Config config : await(admin.describeConfigs(List.of(resource)).all()).values()) {
        addProblems(config, problems);
      }
    } catch (ExecutionException | TimeoutException e) {
      LOG.debug("Cannot check the settings of {}, which needs the DescribeConfigs ACL", topic);
    } finally {
      KafkaJournalClient.closeNow(admin, AdminClient.class);
    }
    return problems;
  }

  private void addProblems(Config config, List<String> problems) {
    String retention = value(config, "retention.ms");
    if (value(config, "cleanup.policy").contains("compact")) {
      problems.add(problem("is compacted", "cleanup.policy=delete"));
    } else if (retention.matches("\\d{1,18}") && Long.parseLong(retention) < ttlMs) {
      problems.add(
          problem("keeps records for less time than the ttl", "retention.ms=" + retentionMs()));
    }
    if (value(config, "retention.bytes").matches("\\d+")) {
      problems.add(
          problem("has a size limit, which can remove ids before their ttl", "retention.bytes=-1"));
    }
  }

  private String problem(String fault, String setting) {
    return fault
        + ", so copies may pass after a restart. Fix it with: "
        + errors.alterConfigCommand(setting);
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
