package io.kafkadedup.it.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/**
 * The application in a {@link ConsumerJvm}. Its arguments are a topic and then the consumer's
 * settings, each {@code NAME=VALUE}. It runs each line of its input as a command, and answers the
 * Nth with {@code answer N: WORDS} and then {@code done N.}
 */
final class ScriptedConsumer {
  private final InMemoryMetricReader metrics = InMemoryMetricReader.create();
  private final String topic;
  private final KafkaConsumer<String, String> consumer;

  private ScriptedConsumer(List<String> arguments) {
    topic = arguments.get(0);
    Map<String, Object> settings = new HashMap<>();
    for (String setting : arguments.subList(1, arguments.size())) {
      String[] pair = setting.split("=", 2);
      settings.put(pair[0], pair[1]);
    }
    SdkMeterProvider meters = SdkMeterProvider.builder().registerMetricReader(metrics).build();
    settings.put(
        "dedup.opentelemetry", OpenTelemetrySdk.builder().setMeterProvider(meters).build());
    consumer = new KafkaConsumer<>(settings);
  }

  public static void main(String[] arguments) throws IOException {
    ScriptedConsumer application = new ScriptedConsumer(List.of(arguments));
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    int number = 0;
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      List<String> words = List.of(line.split(" ", -1));
      List<String> answer = application.run(words.get(0), words.subList(1, words.size()));
      number++;
      String text = "answer %d: %s%ndone %d.%n".formatted(number, String.join(" ", answer), number);
      // One write, so that no log line of another thread lands inside it.
      System.out.write(text.getBytes(UTF_8));
      System.out.flush();
    }
  }

  private List<String> run(String command, List<String> arguments) {
    List<String> answer = new ArrayList<>();
    switch (command) {
      case "assign" ->
          consumer.assign(
              arguments.stream().map(p -> new TopicPartition(topic, Integer.parseInt(p))).toList());
      case "subscribe" -> consumer.subscribe(List.of(topic));
      case "unsubscribe" -> consumer.unsubscribe();
      case "drain" -> answer.addAll(drain());
      case "commit" -> consumer.commitSync();
      case "errors" -> answer.addAll(journalErrorTypes());
      case "close" -> consumer.close();
      default -> throw new IllegalArgumentException(command);
    }
    return answer;
  }

  private List<String> drain() {
    List<String> keys = new ArrayList<>();
    do {
      consumer
          .poll(Duration.ofMillis(20))
          .forEach(record -> keys.add(record.value() == null ? "-" + record.key() : record.key()));
    } while (!isAtEnd());
    return keys;
  }

  private boolean isAtEnd() {
    Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
    return !ends.isEmpty()
        && ends.keySet().stream().allMatch(at -> consumer.position(at) >= ends.get(at));
  }

  private List<String> journalErrorTypes() {
    return metrics.collectAllMetrics().stream()
        .filter(metric -> metric.getName().equals("kafka.dedup.journal.errors"))
        .flatMap(metric -> metric.getLongSumData().getPoints().stream())
        .filter(point -> point.getValue() > 0)
        .map(point -> point.getAttributes().get(AttributeKey.stringKey("error.type")))
        .toList();
  }
}
