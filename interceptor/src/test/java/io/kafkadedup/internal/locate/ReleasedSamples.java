package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Deserialized.*;
import static io.kafkadedup.internal.locate.Schemas.*;

import com.google.gson.JsonParser;
import com.google.protobuf.Api;
import com.google.protobuf.Timestamp;
import io.kafkadedup.internal.locate.Deserialized.Patch;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;

/** The values whose fingerprints are in {@code released/fingerprints.txt}, by their names there. */
final class ReleasedSamples {
  private static final String JSON = "{'id':'a','n':7,'none':null,'tags':['x',' ','null']}";

  interface Event {}

  enum Kind {
    ORDER
  }

  record Line(String sku, int count) {}

  record Order(String id, Kind kind, Line line, List<Line> lines, Optional<Line> spare)
      implements Event {}

  private ReleasedSamples() {}

  static Map<String, Object> all() throws IOException {
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("text", Ids.json(JSON));
    all.put("bytes", Ids.utf8(Ids.json(JSON)));
    all.put("confluent", Ids.raw("\0\0\0\0\7" + Ids.json(JSON)));
    all.put("map", jackson(JSON, Map.class));
    all.put("jackson", jackson(JSON, com.fasterxml.jackson.databind.JsonNode.class));
    all.put("gson", JsonParser.parseString(Ids.json(JSON)));
    all.put("vertx", new io.vertx.core.json.JsonObject(Ids.json(JSON)));
    all.put("org.json", orgJson(JSON));
    all.put("json-p", jsonP("{'id':'a','none':null}"));
    all.put("kotlinx", kotlinx("{'id':'a'}"));
    all.put("nullable", jackson("{'id':'a'}", Patch.class));
    all.put("nullable-null", jackson("{'id':null}", Patch.class).id);
    all.put("jdk", Map.of("id", List.of(new UUID(1, 2), Instant.EPOCH, BigDecimal.TEN, Set.of(1))));
    all.put("scala", Map.of("id", new scala.Tuple2<>("a", scala.Option.apply(7))));
    Line line = new Line("x", 1);
    all.put("bean", new Order("a", Kind.ORDER, line, List.of(line), Optional.of(line)));
    all.put("bean-zero", new Line("x", 0));
    all.put("sealed", new SubtypeTest.Paid(7));
    all.put("map-bean", jackson("{'colour':'red'}", SubtypeTest.Extensible.class));
    all.put("map-bean-field", jackson("{'id':'a','colour':'red'}", SubtypeTest.Extensible.class));
    all.put("blank", " ");
    all.put("null-text", "null");
    all.put("nil-uuid", new UUID(0, 0));
    all.put("protobuf", Api.newBuilder().setName("a").build());
    all.put("protobuf-struct", protobufStruct("a"));
    all.put("protobuf-null", protobufStruct(null));
    all.put("timestamp", Timestamp.newBuilder().setSeconds(9).setNanos(1).build());
    all.put("timestamp-whole", Timestamp.newBuilder().setSeconds(9).build());
    all.put(
        "connect",
        new Struct(SchemaBuilder.struct().field("id", SchemaBuilder.string().build()).build())
            .put("id", "a"));
    addAvro(all);
    return all;
  }

  private static void addAvro(Map<String, Object> all) throws IOException {
    String ref = "{'type':'record','name':'%s','fields':[{'name':'n','type':'long'}]}";
    Schema plain =
        avroSchema(
            "R",
            "{'name':'id','type':['null','long','string']},"
                + "{'name':'tags','type':{'type':'array','items':'string'},'default':[]},"
                + "{'name':'ref','type':['null',%s],'default':null}".formatted(ref.formatted("A")));
    Object nested = avro(plain.getField("ref").schema().getTypes().get(1), 7L);
    all.put("avro", received(avro(plain, "a", List.of(), nested), plain, new GenericData()));

    Schema defaults =
        avroSchema("R", "{'name':'id','type':'string'},{'name':'b','type':'bytes','default':'b'}");
    all.put("avro-bytes-default", avro(defaults, "a", ByteBuffer.wrap(Ids.utf8("b"))));
    Schema text =
        avroSchema("R", "{'name':'id','type':'string'},{'name':'t','type':'string','default':'t'}");
    all.put("avro-text-default", avro(text, "a", "t"));
    Schema union =
        avroSchema(
            "R", "{'name':'e','type':[%s,%s]}".formatted(ref.formatted("A"), ref.formatted("B")));
    all.put("avro-union", avro(union, avro(union.getField("e").schema().getTypes().get(0), 7L)));
  }
}
