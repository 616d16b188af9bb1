package io.kafkadedup.it.locate;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.gson.Gson;
import com.google.protobuf.Message;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Jars;
import io.kafkadedup.it.support.Jvm;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.connect.data.Struct;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;

/** Ids are found in objects of the application's own libraries, which ours cannot link to. */
class OwnLibrariesIT {
  private static final String LIBRARIES =
      Jars.classPath(
          Stream.of(
                  ShapesApp.class,
                  ConsumerRecord.class,
                  Logger.class,
                  JsonFactory.class,
                  JsonNode.class,
                  JsonProperty.class,
                  Gson.class,
                  Schema.class,
                  Message.class,
                  Struct.class,
                  scala.Option.class)
              .map(Jars::of)
              .toArray(Path[]::new));

  private final Broker broker = Broker.shared();
  private final String flat = Broker.unique("flat");
  private final String nested = Broker.unique("nested");
  private final List<String> settings =
      List.of(
          "topics=.*", "unique.key=name", "topic." + nested + ".field.search.strategy=recursive");

  @Test
  void fromTheSelfContainedJar() {
    List<String> consumer =
        new ArrayList<>(List.of("interceptor.classes=io.kafkadedup.DedupInterceptor"));
    settings.forEach(setting -> consumer.add("dedup." + setting));
    String classPath = Jars.selfContained() + File.pathSeparator + LIBRARIES;
    assertEveryShapeIsDeduplicated(List.of("-cp", classPath, ShapesApp.class.getName()), consumer);
  }

  @Test
  void fromTheAgentsPrivateLoader() {
    assertEveryShapeIsDeduplicated(
        List.of(
            "-javaagent:" + Jars.agent() + "=" + String.join(",", settings),
            "-cp",
            Jars.of(InChildLoader.class).toString(),
            InChildLoader.class.getName(),
            LIBRARIES),
        List.of());
  }

  /** Each shape brings a new id, its copy, and a copy of an id that came as JSON text. */
  private void assertEveryShapeIsDeduplicated(List<String> launch, List<String> consumer) {
    List<String> values = new ArrayList<>(List.of("json shared"));
    List<Integer> firstCopies = new ArrayList<>(List.of(0));
    for (String shape : ShapesApp.SHAPES) {
      firstCopies.add(values.size());
      values.addAll(List.of(shape + " " + shape, shape + " " + shape, shape + " shared"));
    }
    for (String topic : List.of(flat, nested)) {
      broker.createTopic(topic, 1, Map.of());
      broker.send(topic, values.toArray(String[]::new));
    }
    List<String> command = new ArrayList<>(launch);
    command.addAll(List.of("" + values.size(), flat + "," + nested));
    broker.consumerSettings(Broker.unique("group")).forEach((k, v) -> command.add(k + "=" + v));
    command.addAll(consumer);
    try (Jvm jvm = new Jvm(command)) {
      assertThat(jvm.awaitExit()).as(jvm::output).isZero();
      assertThat(jvm.output())
          .contains(flat + " gave " + firstCopies, nested + " gave " + firstCopies);
    }
  }
}
