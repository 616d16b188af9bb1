package io.kafkadedup.internal.config;

import static java.util.stream.Collectors.toList;

import io.kafkadedup.spi.IdCache;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The values of {@code cache.method}. */
public enum CacheMethod {
  /** Caffeine, on the heap. */
  IN_MEMORY,
  /** A hash table off the heap. */
  COMPACT,
  /** The off-heap table, backed by a journal topic. */
  KAFKA,
  REDIS,
  /** The user's own {@link IdCache}. The setting holds its class name. */
  CUSTOM;

  /** Parses a value that {@link Validators#cacheMethod} has accepted. */
  static CacheMethod parse(String text) {
    return text.contains(".") ? CUSTOM : valueOf(text.toUpperCase(Locale.ROOT));
  }

  /** The values that {@code cache.method} accepts, besides a class name. */
  static List<String> builtInNames() {
    return Arrays.stream(values())
        .filter(method -> method != CUSTOM)
        .map(CacheMethod::settingValue)
        .collect(toList());
  }

  /** How a built-in cache is written in {@code cache.method}. */
  public String settingValue() {
    return name().toLowerCase(Locale.ROOT);
  }
}
