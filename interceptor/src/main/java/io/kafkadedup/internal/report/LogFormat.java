package io.kafkadedup.internal.report;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.config.DedupSettings;

/** Phrases that several log lines share. */
public final class LogFormat {
  private LogFormat() {}

  /** Says which consumer a line is about, to follow a noun: " in group billing", or nothing. */
  public static String owner(DedupSettings settings) {
    String group = settings.group();
    String namespace = settings.namespace();
    if (group != null) {
      return " in group " + UserText.printable(group);
    }
    return namespace == null ? "" : " in namespace " + UserText.printable(namespace);
  }

  /** A length of time, rounded down, in the units that settings take. */
  public static String time(long millis) {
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
