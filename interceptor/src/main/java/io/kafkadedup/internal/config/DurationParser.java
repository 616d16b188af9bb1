package io.kafkadedup.internal.config;

import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads lengths of time as settings give them. */
public final class DurationParser {
  private static final Pattern WITH_UNIT = Pattern.compile("([0-9]{1,12})\\s*(ms|s|m|h|d)");
  private static final Map<String, Long> MILLIS =
      Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

  /** Keeps sums of times, even in nanoseconds, far from overflow. */
  static final Duration MAX_DURATION = Duration.ofDays(3650);

  private DurationParser() {}

  /** Null for empty text, with which a topic turns off a general setting such as {@code window}. */
  static @Nullable Duration parseOptional(String text) {
    return text.isBlank() ? null : parse(text);
  }

  /** Parses {@code 90s} or {@code PT90S}, or throws {@link IllegalArgumentException}. */
  public static Duration parse(String text) {
    try {
      Matcher matcher = WITH_UNIT.matcher(text.trim().toLowerCase(Locale.ROOT));
      Duration duration =
          matcher.matches()
              ? Duration.ofMillis(MILLIS.getOrDefault(matcher.group(2), 0L))
                  .multipliedBy(Long.parseLong(matcher.group(1)))
              : Duration.parse(text.trim());
      if (duration.compareTo(MAX_DURATION) > 0 || duration.compareTo(Duration.ofMillis(1)) < 0) {
        throw new IllegalArgumentException("expected a time from 1ms to 3650d");
      }
      return duration;
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          "expected a time with its unit, such as 500ms, 90s, 5m, 36h, 7d or PT1H30M", e);
    }
  }
}
