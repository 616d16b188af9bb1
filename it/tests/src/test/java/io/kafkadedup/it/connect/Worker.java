package io.kafkadedup.it.connect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.Scratch;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.regex.Pattern;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.sink.SinkConnector;
import org.apache.kafka.connect.source.SourceConnector;

/** A real Connect worker in a forked JVM, which has the library only on its plugin path. */
final class Worker implements AutoCloseable {
  private static final Pattern BROUGHT_BY_THE_PLUGIN =
      Pattern.compile("kafka-dedup|caffeine|hash4j|lettuce|netty|reactor|opentelemetry");

  private final Scratch scratch = new Scratch("worker");
  private final String address = "http://127.0.0.1:" + Ports.free();
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Jvm jvm;

  Worker(Broker broker) throws IOException {
    Path plugins = Files.createDirectory(scratch.path().resolve("plugins"));
    Files.copy(Jars.selfContained(), plugins.resolve("kafka-dedup.jar"));
    packConnectors(plugins.resolve("lines.jar"));
    jvm =
        new Jvm(
            List.of(
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                "-cp",
                classPath(),
                "org.apache.kafka.connect.cli.ConnectStandalone",
                writeSettings(broker, plugins).toString()));
    await()
        .atMost(Duration.ofMinutes(3))
        .failFast(() -> assertThat(jvm.isAlive()).as(jvm.output()).isTrue())
        .ignoreExceptionsInstanceOf(IOException.class)
        .until(() -> send("GET", "/health", "").statusCode() == 200);
  }

  String log() {
    return jvm.output();
  }

  HttpResponse<String> create(String name, Map<String, String> settings) throws Exception {
    String json = new ObjectMapper().writeValueAsString(settings);
    return send("PUT", "/connectors/" + name + "/config", json);
  }

  void restartTask(String name) throws Exception {
    assertThat(send("POST", "/connectors/" + name + "/tasks/0/restart", "").statusCode())
        .isEqualTo(204);
  }

  HttpResponse<String> send(String method, String path, String body)
      throws IOException, InterruptedException {
    return http.send(
        HttpRequest.newBuilder(URI.create(address + path))
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .timeout(Duration.ofMinutes(2))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  @Override
  public void close() {
    jvm.close();
    scratch.close();
  }

  private Path writeSettings(Broker broker, Path plugins) throws IOException {
    Properties settings = new Properties();
    settings.put("bootstrap.servers", broker.address());
    settings.put("listeners", address);
    settings.put("plugin.path", plugins.toString());
    settings.put("plugin.discovery", "service_load");
    settings.put("key.converter", "org.apache.kafka.connect.storage.StringConverter");
    settings.put("value.converter", JsonConverter.class.getName());
    settings.put("value.converter.schemas.enable", "false");
    settings.put("consumer.fetch.max.wait.ms", "50");
    settings.put("offset.storage.file.filename", scratch.path().resolve("offsets").toString());
    Path file = scratch.path().resolve("worker.properties");
    try (OutputStream out = Files.newOutputStream(file)) {
      settings.store(out, null);
    }
    return file;
  }

  private static String classPath() {
    return Jars.classPath(
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
            .map(Path::of)
            .filter(entry -> Files.isRegularFile(entry))
            .filter(jar -> !BROUGHT_BY_THE_PLUGIN.matcher(jar.getFileName().toString()).find())
            .toArray(Path[]::new));
  }

  private static void packConnectors(Path jar) throws IOException {
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      pack(out, SourceConnector.class, LinesSource.class);
      pack(out, SinkConnector.class, LinesSink.class);
    }
  }

  private static void pack(JarOutputStream out, Class<?> service, Class<?> connector)
      throws IOException {
    out.putNextEntry(new JarEntry("META-INF/services/" + service.getName()));
    out.write(connector.getName().getBytes(UTF_8));
    for (Class<?> type : connector.getNestMembers()) {
      String name = type.getName().replace('.', '/') + ".class";
      out.putNextEntry(new JarEntry(name));
      try (InputStream in = type.getResourceAsStream("/" + name)) {
        in.transferTo(out);
      }
    }
  }
}
