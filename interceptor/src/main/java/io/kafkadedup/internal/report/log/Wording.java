package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.Text;
import io.kafkadedup.internal.config.Settings;

/** Phrases that several log lines share. */
final class Wording {
  private Wording() {}

  /** Whose line it is, to follow a noun: " in group billing", or nothing. */
  static String owner(Settings settings) {
    String group = settings.group();
    String namespace = settings.namespace();
    if (group != null) {
      return " in group " + Text.printable(group);
    }
    return namespace == null ? "" : " in namespace " + Text.printable(namespace);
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
