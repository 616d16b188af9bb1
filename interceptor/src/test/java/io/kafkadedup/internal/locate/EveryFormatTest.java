package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.id;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.search;
import static io.kafkadedup.internal.locate.Ids.typed;
import static io.kafkadedup.internal.locate.Ids.utf8;
import static io.kafkadedup.internal.locate.Schemas.avro;
import static io.kafkadedup.internal.locate.Schemas.avroSchema;
import static io.kafkadedup.internal.locate.Schemas.message;
import static io.kafkadedup.internal.locate.Schemas.proto3;
import static io.kafkadedup.internal.locate.Schemas.received;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.TextFormat;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import org.apache.avro.generic.GenericData;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.junit.jupiter.api.Test;

/**
 * The same record has the same id as JSON, a tree, a Java record, Avro, Protobuf and a Connect
 * struct.
 */
class EveryFormatTest {
  private record Order(String id, long number, List<String> skus) {}

  private record Event(String tenant, Order order) {}

  private static final org.apache.avro.Schema AVRO =
      avroSchema(
          "Event",
          """
          {'name':'tenant','type':'string'},
          {'name':'order','type':{'type':'record','name':'Order','fields':[
            {'name':'id','type':'string'},
            {'name':'number','type':'long'},
            {'name':'skus','type':{'type':'array','items':'string'}}]}}
          """);
  private static final Descriptor PROTO =
      proto3(
          """
          message_type { name: 'Event'
            field { name: 'tenant' number: 1 type: TYPE_STRING }
            field { name: 'order' number: 2 type_name: 'Order' } }
          message_type { name: 'Order'
            field { name: 'id' number: 1 type: TYPE_STRING }
            field { name: 'number' number: 2 type: TYPE_INT64 }
            field { name: 'skus' number: 3 type: TYPE_STRING label: LABEL_REPEATED } }
          """);
  private static final Schema CONNECT_ORDER =
      SchemaBuilder.struct()
          .field("id", Schema.STRING_SCHEMA)
          .field("number", Schema.INT64_SCHEMA)
          .field("skus", SchemaBuilder.array(Schema.STRING_SCHEMA).build())
          .build();
  private static final Schema CONNECT =
      SchemaBuilder.struct()
          .field("tenant", Schema.STRING_SCHEMA)
          .field("order", CONNECT_ORDER)
          .build();

  @Test
  void oneLogicalRecordHasOneFingerprint() throws IOException {
    Random random = new Random(3);
    for (int i = 0; i < RandomDocuments.rounds(60); i++) {
      String id = new UUID(random.nextLong(), random.nextLong()).toString();
      String sku = Character.toString(0x1F600 + random.nextInt(50)) + "\"é" + random.nextInt();
      Order order = new Order(id, random.nextLong() | 1, List.of("a", sku));
      Event event = new Event("t" + random.nextInt(9), order);
      String content = id(map("id", id, "number", order.number(), "skus", order.skus()));
      assertThat(content).isNotEqualTo(NONE);
      formats(event)
          .forEach(
              (format, value) ->
                  assertThat(
                          List.of(
                              path("order.id", value),
                              search("id", value),
                              path("tenant+order.number", value),
                              path("order.skus[1]", value),
                              search("skus[1]", value),
                              path("order", value)))
                      .as(format)
                      .containsExactly(
                          typed(id),
                          typed(id),
                          typed(event.tenant(), "" + order.number()),
                          typed(sku),
                          typed(sku),
                          content));
    }
  }

  @Test
  void oneLogicalRecordHasOneContent() throws IOException {
    String id =
        Ids.content("order.id", Ids.json("{'order':{'skus':['a','b'],'number':7},'tenant':'t'}"));
    assertThat(id).isNotEqualTo(NONE);
    formats(new Event("t", new Order("x", 7, List.of("a", "b"))))
        .forEach(
            (format, value) -> assertThat(Ids.content("order.id", value)).as(format).isEqualTo(id));
  }

  @Test
  void aConnectSchemasDefaultIsNoId() {
    Schema schema =
        SchemaBuilder.struct()
            .field("id", SchemaBuilder.int32().optional().defaultValue(-1).build())
            .build();
    assertThat(path("id", new Struct(schema))).isEqualTo(NONE);
    assertThat(path("id", new Struct(schema).put("id", -1))).isEqualTo(NONE);
    assertThat(path("id", new Struct(schema).put("id", 0))).isEqualTo(typed("0"));
  }

  @Test
  void aTreeThatHasRoundedANumberGivesNoId() {
    assertThat(path("id", new Gson().fromJson("{id:9007199254740993}", Map.class))).isEqualTo(NONE);
    assertThat(path("id", JsonTest.trees("{\"id\":0.1}").get("Jackson 3 tree"))).isEqualTo(NONE);
  }

  private static Map<String, Object> formats(Event event) throws IOException {
    Order order = event.order();
    String json = new Gson().toJson(event);
    Map<String, Object> formats = JsonForms.of(json);
    formats.putAll(JsonTest.trees(json));
    formats.put("records", event);
    Object avroOrder =
        avro(AVRO.getField("order").schema(), order.id(), order.number(), order.skus());
    formats.put("Avro", received(avro(AVRO, event.tenant(), avroOrder), AVRO, GenericData.get()));
    formats.put(
        "Protobuf",
        message(
            PROTO,
            "tenant: '%s' order { id: '%s' number: %s skus: ['a', '%s'] }"
                .formatted(
                    event.tenant(),
                    order.id(),
                    order.number(),
                    TextFormat.escapeBytes(utf8(order.skus().get(1))))));
    Struct struct =
        new Struct(CONNECT_ORDER)
            .put("id", order.id())
            .put("number", order.number())
            .put("skus", order.skus());
    formats.put("Connect", new Struct(CONNECT).put("tenant", event.tenant()).put("order", struct));
    return formats;
  }
}
