package io.kafkadedup.internal.wiring;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.config.DedupConfigDef;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.hint.ConfigWarnings;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads an entry point's settings, logs likely mistakes in them, and decides whether it filters at
 * all.
 */
public final class SettingsLoader {
  private static final Logger LOG = LoggerFactory.getLogger(SettingsLoader.class);

  /** A guard adds this to its consumers' configuration, for an interceptor that they also have. */
  public static final String GUARDED = "kafka-dedup.guarded";

  private SettingsLoader() {}

  /** Reads only {@code dedup.once} and {@code dedup.enabled}, and never fails. */
  public static boolean asksForOnce(Map<?, ?> configuration) {
    Object once = configuration.get(DedupConfigDef.PREFIX + DedupConfigDef.ONCE);
    Object enabled = configuration.get(DedupConfigDef.PREFIX + DedupConfigDef.ENABLED);
    // Any value but false counts, so that a misspelt one is refused and not ignored.
    return once != null
        && !once.toString().trim().equalsIgnoreCase("false")
        && !String.valueOf(enabled).trim().equalsIgnoreCase("false");
  }

  /** Returns null, and logs why, if the consumer's records are to pass through. */
  public static @Nullable DedupSettings ofConsumer(Map<String, ?> configuration) {
    if (isOff(configuration, DedupConfigDef.PREFIX)) {
      return null;
    }
    DedupSettings settings = logWarnings(DedupSettings.forConsumer(configuration), configuration);
    if (!settings.selectsGroup()) {
      LOG.info(
          "Not deduplicating group {}: dedup.groups does not match it",
          UserText.printable(String.valueOf(settings.group())));
      return null;
    } else if (settings.lacksNamespace()) {
      // Frameworks create such consumers from the application's settings, as for a health check, so
      // this must not be an error.
      LOG.warn(
          "Not deduplicating a consumer without a group: dedup.cache.method={} needs a name to keep"
              + " its ids under. If it should be filtered, set group.id or dedup.namespace",
          settings.cache().name());
      return null;
    }
    return settings;
  }

  /** The same for a transform, whose settings have no prefix. */
  public static @Nullable DedupSettings ofTransform(Map<String, ?> configuration) {
    return isOff(configuration, "")
        ? null
        : logWarnings(DedupSettings.forTransform(configuration), configuration);
  }

  public static DedupSettings logWarnings(DedupSettings settings, Map<String, ?> configuration) {
    ConfigWarnings.find(settings, configuration)
        .forEach(warning -> LOG.warn("{}", UserText.printable(warning)));
    return settings;
  }

  /**
   * Reads only {@code enabled}, because the off switch must work even when other settings are
   * broken.
   */
  private static boolean isOff(Map<String, ?> configuration, String prefix) {
    String name = prefix + DedupConfigDef.ENABLED;
    boolean off = String.valueOf(configuration.get(name)).trim().equalsIgnoreCase("false");
    if (off) {
      LOG.info("Not deduplicating, because {}=false", name);
    }
    return off;
  }
}
