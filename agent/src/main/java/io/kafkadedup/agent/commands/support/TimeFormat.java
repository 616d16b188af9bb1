package io.kafkadedup.agent.commands.support;

import io.kafkadedup.internal.facade.SettingsFacade;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Locale;

/** Reads and writes times as an operator does. */
public final class TimeFormat {
  public static final long SECOND = 1000;
  public static final long MINUTE = 60 * SECOND;
  public static final long HOUR = 60 * MINUTE;
  public static final long DAY = 24 * HOUR;
  public static final long MAX_TTL_MS = 3650 * DAY;

  private static final long[] UNITS = {DAY, HOUR, MINUTE, SECOND, 1};
  private static final String[] NAMES = {"d", "h", "m", "s", "ms"};

  private TimeFormat() {}

  /** Parses {@code --from}: an age, epoch milliseconds, or a date or time, by default in UTC. */
  public static Instant start(String given, Instant now) {
    String text = given.strip().toUpperCase(Locale.ROOT);
    try {
      Instant start;
      if (text.matches("0|[0-9]{13}")) {
        start = Instant.ofEpochMilli(Long.parseLong(text));
      } else if (text.matches("[0-9]{4}-.*")) {
        start = dated(text.replace(' ', 'T'));
      } else {
        start = now.minus(SettingsFacade.parseDuration(text));
      }
      return start.isBefore(Instant.EPOCH) ? Instant.EPOCH : start;
    } catch (DateTimeException | IllegalArgumentException e) {
      throw CommandException.usage(
          "Invalid value "
              + given
              + " for --from: expected an age such as 90m or 7d, a time such as"
              + " 2026-03-01T12:00:00Z, a date, or epoch milliseconds.");
    }
  }

  private static Instant dated(String text) {
    if (!text.contains("T")) {
      return LocalDate.parse(text).atStartOfDay().toInstant(ZoneOffset.UTC);
    }
    return text.matches(".*T.*[Z+-].*")
        ? OffsetDateTime.parse(text).toInstant()
        : LocalDateTime.parse(text).toInstant(ZoneOffset.UTC);
  }

  /** Rounds up to whole seconds, or to a larger unit where that adds little. */
  public static long roundUp(long millis) {
    long unit = SECOND;
    for (long larger : new long[] {MINUTE, HOUR, DAY}) {
      unit = millis >= 30 * larger ? larger : unit;
    }
    return (millis + unit - 1) / unit * unit;
  }

  /** The exact time in one unit, as a setting takes it. */
  public static String asSetting(long millis) {
    int unit = 0;
    while (millis % UNITS[unit] != 0) {
      unit++;
    }
    return millis / UNITS[unit] + NAMES[unit];
  }

  /** The time in its two largest units, such as {@code 59m 12s}. */
  public static String roughly(long millis) {
    int unit = 0;
    while (unit < UNITS.length - 1 && millis < UNITS[unit]) {
      unit++;
    }
    String text = millis / UNITS[unit] + NAMES[unit];
    long rest = millis < MINUTE ? 0 : millis % UNITS[unit] / UNITS[unit + 1];
    return rest == 0 ? text : text + " " + rest + NAMES[unit + 1];
  }
}
