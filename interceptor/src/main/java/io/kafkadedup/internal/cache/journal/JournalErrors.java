package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.CacheFailure;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;

/**
 * Translates the exceptions of the journal's Kafka clients into messages that say how to fix them.
 */
final class JournalErrors {
  static final String TIMEOUT = "timeout";
  private static final String DENIED = "denied";
  private static final String NO_TOPIC = "no_topic";
  private static final String REFUSED = "refused";

  private final String topic;
  private final String servers;
  private final String overrides;

  /** {@code overrides} is the full name of {@code journal.client.*}, for messages. */
  JournalErrors(String topic, String servers, String overrides) {
    this.topic = topic;
    this.servers = servers;
    this.overrides = overrides;
  }

  /** Whether the failure will last until somebody fixes it, as a missing ACL does. */
  static boolean needsOperator(Throwable failure) {
    return !CacheFailure.kindOf(failure).equals(TIMEOUT);
  }

  static boolean isTooLarge(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof RecordTooLargeException
          || cause instanceof RecordBatchTooLargeException) {
        return true;
      }
    }
    return false;
  }

  static CacheFailure unanswered(int journalPartition) {
    return new CacheFailure(
        TIMEOUT,
        "timed out: no answer came for its partition "
            + journalPartition
            + ". Check that partition's leader",
        null);
  }

  CacheFailure translate(Throwable failure) {
    Throwable root = failure;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      root = cause;
      if (cause instanceof CacheFailure) {
        return (CacheFailure) cause;
      } else if (cause instanceof AuthorizationException) {
        return new CacheFailure(
            DENIED,
            "not authorized to access the journal topic ("
                + cause.getClass().getSimpleName()
                + "). Add the ACL with: kafka-acls.sh --bootstrap-server "
                + servers
                + " --add --allow-principal User:NAME --operation Read --operation Write"
                + " --operation Create --topic "
                + topic,
            failure);
      } else if (cause instanceof RetriableException || cause instanceof TimeoutException) {
        return timeout(failure);
      } else if (cause instanceof AuthenticationException) {
        return refused("authentication failed (" + cause.getClass().getSimpleName() + ")", failure);
      } else if (cause instanceof ApiException) {
        return new CacheFailure(REFUSED, "Kafka answered " + cause, failure);
      } else if (cause instanceof ConfigException && String.valueOf(cause).contains("resolvable")) {
        // No broker's host name resolves. DNS may recover, so treat it as a time-out.
        return timeout(failure);
      }
    }
    if (root instanceof OutOfMemoryError) {
      // Kafka's client takes the first bytes of a TLS alert for the length of a huge response.
      return refused(
          "its client ran out of memory, as it does if security.protocol lacks SSL and the listener uses TLS",
          failure);
    }
    // Only the type, because the message may quote a secret.
    return refused("its client failed with " + root.getClass().getName(), failure);
  }

  CacheFailure timeout(Throwable cause) {
    return new CacheFailure(TIMEOUT, "timed out: no answer came from " + servers, cause);
  }

  CacheFailure cannotCreateTopic(int journalPartitionCount, long retentionMs, Throwable cause) {
    return new CacheFailure(
        NO_TOPIC,
        String.format(
            "the topic does not exist and cannot be created (%s). Create it with: kafka-topics.sh"
                + " --bootstrap-server %s --create --topic %s --partitions %d"
                + " --config cleanup.policy=delete --config retention.ms=%d",
            cause.getClass().getSimpleName(), servers, topic, journalPartitionCount, retentionMs),
        cause);
  }

  CacheFailure topicNotFound() {
    return new CacheFailure(NO_TOPIC, "the topic " + topic + " does not exist", null);
  }

  String alterConfigCommand(String setting) {
    return "kafka-configs.sh --bootstrap-server "
        + servers
        + " --alter --topic "
        + topic
        + " --add-config "
        + setting;
  }

  private CacheFailure refused(String what, Throwable cause) {
    return new CacheFailure(REFUSED, what + ". Check " + overrides, cause);
  }
}
