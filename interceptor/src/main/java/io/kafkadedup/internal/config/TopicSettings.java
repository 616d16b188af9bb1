package io.kafkadedup.internal.config;

import io.kafkadedup.internal.locate.UniqueKey;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The settings that may differ from topic to topic, as they apply to one. */
public final class TopicSettings {
  private final @Nullable UniqueKey uniqueKey;
  private final boolean recursive;
  private final Duration ttl;
  private final @Nullable Duration window;
  private final DuplicateAction action;

  TopicSettings(
      @Nullable UniqueKey uniqueKey,
      boolean recursive,
      Duration ttl,
      @Nullable Duration window,
      DuplicateAction action) {
    this.uniqueKey = uniqueKey;
    this.recursive = recursive;
    this.ttl = ttl;
    this.window = window;
    this.action = action;
  }

  /** Null where {@code locator.class} finds the id, or nothing does. */
  public @Nullable UniqueKey uniqueKey() {
    return uniqueKey;
  }

  public boolean recursive() {
    return recursive;
  }

  public Duration ttl() {
    return ttl;
  }

  /** How far apart the timestamps of two copies may be. Null if they do not count. */
  public @Nullable Duration window() {
    return window;
  }

  public DuplicateAction action() {
    return action;
  }
}
