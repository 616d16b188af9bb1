package io.kafkadedup.agent.commands.support;

import java.time.Duration;
import java.util.Arrays;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.TimeoutException;

/** Says in one line why Kafka's client gave up. */
public final class KafkaErrors {
  private KafkaErrors() {}

  public static CommandException ofSettings(RuntimeException e) {
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (Arrays.stream(cause.getStackTrace())
          .anyMatch(frame -> frame.getClassName().endsWith(".JaasConfig"))) {
        // The parser quotes what it stumbled over, which is usually a password.
        return CommandException.usage(
            "Kafka cannot parse sasl.jaas.config. Check its quotes and its final semicolon.");
      }
    }
    return CommandException.usage("Kafka's client refuses its settings: " + rootOf(e));
  }

  public static CommandException ofCall(KafkaException e, Object servers, Duration timeout) {
    String kafka = "Kafka at " + servers;
    if (e instanceof InvalidTopicException) {
      return CommandException.usage("--topic takes a name, of letters, digits, '.', '_' and '-'.");
    } else if (e instanceof TimeoutException) {
      return new CommandException(
          ExitCode.UNAVAILABLE,
          kafka
              + " did not answer within "
              + TimeFormat.asSetting(timeout.toMillis())
              + ". Check the address, and the security settings in --command-config.");
    }
    String what = e instanceof AuthenticationException ? " refused authentication: " : " failed: ";
    return new CommandException(ExitCode.UNAVAILABLE, kafka + what + rootOf(e));
  }

  private static String rootOf(Throwable e) {
    Throwable cause = e.getCause();
    if (cause != null) {
      return rootOf(cause);
    }
    // The message of a missing file or class is only its name.
    return e instanceof KafkaException ? String.valueOf(e.getMessage()) : e.toString();
  }
}
