package io.kafkadedup.it.locate;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.protobuf.Api;
import com.google.protobuf.DynamicMessage;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.util.Utf8;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import scala.jdk.javaapi.CollectionConverters;

/**
 * An application with its own Jackson, Gson, Avro, Protobuf, Connect and Scala. Its deserializer
 * turns "SHAPE NAME" into an object of that shape with a field {@code name}.
 */
public final class ShapesApp {
  static final List<String> SHAPES =
      List.of(
          "json", "record", "jackson", "gson", "avro", "generated", "dynamic", "connect", "scala");

  private record Named(String name) {}

  private ShapesApp() {}

  /** Takes the number of records in a topic, the topics, and the consumer's settings. */
  public static void main(String[] arguments) {
    Map<String, Object> settings = new HashMap<>();
    Stream.of(arguments).skip(2).map(s -> s.split("=", 2)).forEach(s -> settings.put(s[0], s[1]));
    for (String topic : List.of(arguments[1].split(",", -1))) {
      Deserializer<Object> values = (from, data) -> deserialize(from, new String(data, UTF_8));
      try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), values)) {
        TopicPartition partition = new TopicPartition(topic, 0);
        consumer.assign(List.of(partition));
        List<Long> offsets = new ArrayList<>();
        while (consumer.position(partition) < Long.parseLong(arguments[0])) {
          consumer.poll(Duration.ofMillis(50)).forEach(record -> offsets.add(record.offset()));
        }
        System.out.println(topic + " gave " + offsets);
      }
    }
  }

  private static Object deserialize(String topic, String text) {
    int space = text.indexOf(' ');
    String shape = text.substring(0, space);
    Object value = make(shape, text.substring(space + 1));
    return topic.startsWith("nested") && !shape.equals("json") ? Map.of("deeper", value) : value;
  }

  private static Object make(String shape, String name) {
    String json = "{\"name\":\"" + name + "\"}";
    return switch (shape) {
      case "json" -> json;
      case "record" -> new Named(name);
      case "jackson" -> JsonNodeFactory.instance.objectNode().put("name", name);
      case "gson" -> com.google.gson.JsonParser.parseString(json);
      case "avro" ->
          new GenericRecordBuilder(
                  org.apache.avro.SchemaBuilder.record("R")
                      .fields()
                      .requiredString("name")
                      .endRecord())
              .set("name", new Utf8(name))
              .build();
      case "generated" -> Api.newBuilder().setName(name).build();
      case "dynamic" -> DynamicMessage.newBuilder(Api.newBuilder().setName(name).build()).build();
      case "connect" ->
          new Struct(SchemaBuilder.struct().field("name", Schema.STRING_SCHEMA).build())
              .put("name", name);
      case "scala" -> CollectionConverters.asScala(Map.of("name", scala.Option.apply(name)));
      default -> throw new IllegalArgumentException(shape);
    };
  }
}
