package io.kafkadedup.it.jars;

import static org.assertj.core.api.Assertions.assertThat;

import com.dynatrace.hash4j.hashing.Hashing;
import com.fasterxml.jackson.core.JsonFactory;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;

/** The thin jar in an application that keeps Caffeine at the oldest version that we allow. */
class OldestCaffeineIT {

  @Test
  void theApiAndTheInterceptorWork(@TempDir Path directory) throws IOException {
    Path main =
        Files.writeString(
            directory.resolve("Main.java"),
            """
            import java.util.*;
            import org.apache.kafka.clients.consumer.*;
            import org.apache.kafka.common.TopicPartition;

            public class Main {
              public static void main(String[] arguments) {
                var api = io.kafkadedup.Deduplicator.create(Map.of());
                System.out.println("ran " + api.once("a", () -> {}) + " " + api.once("a", () -> {}));

                var interceptor = new io.kafkadedup.DedupInterceptor<String, String>();
                interceptor.configure(Map.of("group.id", "g", "dedup.unique.key", "record:key"));
                var records = List.of(
                    new ConsumerRecord<>("t", 0, 0, "k", "v"), new ConsumerRecord<>("t", 0, 1, "k", "v"));
                var batch = new ConsumerRecords<>(Map.of(new TopicPartition("t", 0), records), Map.of());
                System.out.println("delivered " + interceptor.onConsume(batch).count());
              }
            }
            """);
    String classPath =
        Jars.classPath(
            Jars.thin(),
            Jars.root().resolve("it/tests/target/jars/caffeine-3.1.0.jar"),
            Jars.of(JsonFactory.class),
            Jars.of(Hashing.class),
            Jars.of(KafkaConsumer.class),
            Jars.of(Logger.class));

    try (Jvm jvm = new Jvm(List.of("-XX:TieredStopAtLevel=1", "-cp", classPath, main.toString()))) {
      assertThat(jvm.awaitExit()).as(jvm.output()).isZero();
      assertThat(jvm.output()).contains("ran true false", "delivered 1");
    }
  }
}
