package io.kafkadedup.agent.commands.support;

import io.kafkadedup.agent.settings.PropertiesFile;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How to reach Kafka, in the words of Kafka's own tools. */
public final class KafkaOptions {
  public static final String SERVERS = "bootstrap.servers";

  @Option(
      names = {"--bootstrap-server", "--bootstrap-servers"},
      paramLabel = "HOST:PORT",
      description = "The brokers. Required unless --command-config has bootstrap.servers.")
  private @Nullable String servers;

  @Option(
      names = "--command-config",
      paramLabel = "FILE",
      description = "Consumer properties, such as those for TLS and SASL.")
  private @Nullable String file;

  @Option(
      names = "--command-property",
      paramLabel = "NAME=VALUE",
      description =
          "One consumer property; may be repeated. Such as isolation.level=read_committed.")
  private List<String> properties = new ArrayList<>();

  public boolean isGiven() {
    return servers != null || file != null || !properties.isEmpty();
  }

  /** The settings of a consumer that leaves no trace, even if the file is an application's own. */
  public Map<String, Object> consumerSettings(Duration timeout) {
    Map<String, Object> settings = new HashMap<>();
    settings.put("client.id", "kafka-dedup-scan");
    if (file != null) {
      settings.putAll(PropertiesFile.read(file));
    }
    for (String property : properties) {
      String[] sides = property.split("=", 2);
      if (sides.length < 2) {
        throw CommandException.usage("Expected NAME=VALUE after --command-property.");
      }
      settings.put(sides[0].strip(), sides[1]);
    }
    if (servers != null) {
      settings.put(SERVERS, servers);
    }
    if (settings.getOrDefault(SERVERS, "").toString().isBlank()) {
      throw CommandException.usage(
          "Missing --bootstrap-server: name a broker, such as localhost:9092.");
    }
    settings.keySet().removeIf(name -> name.startsWith("group."));
    settings.remove("interceptor.classes");
    settings.remove("partition.assignment.strategy");
    settings.put("enable.auto.commit", false);
    settings.put("allow.auto.create.topics", false);
    // Retention may remove what was about to be read.
    settings.put("auto.offset.reset", "earliest");
    settings.put("fetch.min.bytes", 1);
    settings.put("fetch.max.wait.ms", 100);
    settings.put("default.api.timeout.ms", (int) Math.min(timeout.toMillis(), Integer.MAX_VALUE));
    return settings;
  }
}
