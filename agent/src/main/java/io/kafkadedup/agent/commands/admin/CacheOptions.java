package io.kafkadedup.agent.commands.admin;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.CommonOptions;
import io.kafkadedup.agent.commands.support.KafkaOptions;
import io.kafkadedup.agent.commands.support.TimeFormat;
import io.kafkadedup.internal.facade.CommandFacade;
import io.kafkadedup.internal.facade.SettingsFacade;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say where the ids are: in which Redis or journal, and under which namespace. */
final class CacheOptions {
  @Option(
      names = "--redis-uri",
      paramLabel = "URI",
      description = "Such as redis://host:6379. DEDUP_REDIS_URI keeps a password out of ps.")
  private @Nullable String uri;

  @Option(
      names = "--group",
      paramLabel = "GROUP",
      description = "The consumer group, which is the namespace unless the settings name one.")
  private @Nullable String group;

  @Option(names = "--namespace", paramLabel = "NAME", description = "The setting namespace.")
  private @Nullable String namespace;

  @Mixin private KafkaOptions kafka = new KafkaOptions();

  CommandFacade facade(CommonOptions common, List<String> arguments) {
    if (uri != null) {
      common.set("redis.uri", uri);
      common.set("cache.method", "redis");
    }
    if (namespace != null) {
      common.set("namespace", namespace);
    }
    Map<String, String> values = common.settings(arguments);
    SettingsFacade.checkEach(values);
    String method =
        values.computeIfAbsent("cache.method", name -> kafka.isGiven() ? "kafka" : "redis");
    boolean journal = method.equalsIgnoreCase("kafka");
    if (!journal && !method.equalsIgnoreCase("redis")) {
      throw CommandException.usage(
          "This command works on a journal or Redis only, and cache.method is " + method + ".");
    } else if (!journal && !values.containsKey("redis.uri")) {
      throw CommandException.usage(
          "Missing setting redis.uri: give --redis-uri, --bootstrap-server for a journal, or the"
              + " agent's --config.");
    } else if (values.computeIfAbsent("namespace", name -> group) == null) {
      throw CommandException.usage("Missing --group or --namespace: say whose ids these are.");
    } else if (journal) {
      return ofJournal(values, common);
    }
    // The agent's own time-out is meant for a poll.
    values.put("redis.timeout", TimeFormat.asSetting(common.timeout.toMillis()));
    return CommandFacade.of(values, "");
  }

  /** The journal connects as a consumer with these settings would have it. */
  private CommandFacade ofJournal(Map<String, String> values, CommonOptions common) {
    Map<String, Object> all = new HashMap<>();
    if (kafka.isGiven() || !values.containsKey("journal.client." + KafkaOptions.SERVERS)) {
      all.putAll(kafka.consumerSettings(common.timeout));
      all.keySet().removeIf(name -> name.startsWith(SettingsFacade.PREFIX));
    }
    values.forEach((name, value) -> all.put(SettingsFacade.PREFIX + name, value));
    return CommandFacade.of(all, SettingsFacade.PREFIX);
  }
}
