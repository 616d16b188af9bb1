package io.kafkadedup.agent.commands;

import io.kafkadedup.internal.config.DedupSettings;
import java.util.List;
import java.util.Map;

/** A namespace's ids, in a cache that a command can reach. */
interface Remembered extends AutoCloseable {

  static Remembered in(DedupSettings settings, IdOptions options) {
    return settings.hasJournal()
        ? new JournaledIds(settings, options)
        : new RedisIds(settings, options.topic());
  }

  void lookUp(List<IdArgument> ids, LookupReport report);

  /** Returns, by their text, whether each was remembered. */
  Map<String, Boolean> forget(List<IdArgument> ids);

  long count();

  /** Returns how many they were. */
  long forgetAll();

  @Override
  void close();
}
