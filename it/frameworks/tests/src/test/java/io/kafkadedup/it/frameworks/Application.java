package io.kafkadedup.it.frameworks;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.RedisServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** One of the applications beside this module. It takes its settings as system properties. */
final class Application {
  private static final String KEY = "dedup.unique.key";

  private final Map<String, Object> properties = new LinkedHashMap<>();
  private final Path target;

  /** What the framework wants in front of a consumer's setting. */
  private String prefix = "";

  private final List<String> options = new ArrayList<>();

  /** Starts with the lines in a framework's row of docs/frameworks.md. */
  Application(String module, String row) throws IOException {
    target = Jars.root().resolve("it/frameworks/" + module + "/target");
    for (String line : Files.readAllLines(Jars.root().resolve("docs/frameworks.md"))) {
      if (line.startsWith("| " + row + " |")) {
        Pattern.compile("`([^`=]+)=([^`]+)`")
            .matcher(line.split("\\|", -1)[2])
            .results()
            .forEach(found -> properties.put(found.group(1), found.group(2)));
      }
    }
    assertThat(properties).as("the row of " + row).isNotEmpty();
    for (String name : properties.keySet()) {
      prefix = name.endsWith(KEY) ? name.replace(KEY, "") : prefix;
    }
  }

  Application with(String name, Object value) {
    properties.put(name, value);
    return this;
  }

  Application withDedup(String name, String value) {
    return with(prefix + "dedup." + name, value);
  }

  /** Attaches the agent, in place of the interceptor. */
  Application withAgent(String arguments) {
    properties
        .keySet()
        .removeIf(name -> name.endsWith("interceptor.classes") || name.endsWith(KEY));
    options.add("-javaagent:" + Jars.agent() + "=" + arguments);
    return this;
  }

  Application using(RedisServer redis) {
    return withDedup("cache.method", "redis")
        .withDedup("redis.uri", redis.uri())
        .withDedup("redis.timeout", "1m");
  }

  /** Runs a main class, with the self-contained jar on the class path. */
  Jvm start(String main) throws IOException {
    String classPath =
        Jars.classPath(target.resolve("classes"), Jars.selfContained())
            + File.pathSeparator
            + Files.readString(target.resolve("class-path"));
    return launch("-cp", classPath, main);
  }

  Jvm startJar(String jar) {
    return launch("-jar", target.resolve(jar).toString());
  }

  /** The offsets of the orders that it has handled so far. */
  static List<Integer> handled(Jvm jvm) {
    return lines(jvm, "handled ").stream()
        .map(line -> Integer.valueOf(line.split(" ", -1)[1]))
        .toList();
  }

  /** What kafka-dedup has warned of so far. */
  static List<String> warnings(Jvm jvm) {
    return lines(jvm, "WARN").stream()
        .filter(line -> line.matches(".*(dedup|i\\.k\\.).*"))
        .toList();
  }

  static List<String> lines(Jvm jvm, String text) {
    return jvm.output().lines().filter(line -> line.contains(text)).toList();
  }

  private Jvm launch(String... main) {
    List<String> command = new ArrayList<>(options);
    command.add("-XX:TieredStopAtLevel=1");
    command.add("-XX:+UseSerialGC");
    command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=warn");
    properties.forEach((name, value) -> command.add("-D" + name + "=" + value));
    command.addAll(List.of(main));
    return new Jvm(command);
  }
}
