package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.config.DedupSettings;

/** Phrases that several log lines share. */
final class LogFormat {
  private LogFormat() {}

  /** Whose line it is, to follow a noun: " in group billing", or nothing. */
  static String owner(DedupSettings settings) {
    String group = settings.group();
    String namespace = settings.namespace();
    if (group != null) {
      return " in group " + UserText.printable(group);
    }
    return namespace == null ? "" : " in namespace " + UserText.printable(namespace);
  }

  /** A length of time, rounded down, in the units that settings take. */
  static String time(long millis) {
    if (millis < 10_000) {
      return millis + "ms";
    }
    long seconds = millis / 1000;
    if (seconds < 600) {
      return seconds + "s";
    }
    long minutes = seconds / 60;
    if (minutes < 60) {
      return minutes + "m";
    }
    return (minutes / 60) + "h" + (minutes % 60 == 0 ? "" : " " + (minutes % 60) + "m");
  }
}
