package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.*;
import static io.kafkadedup.internal.locate.Schemas.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Duration;
import com.google.protobuf.Timestamp;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.avro.Conversions;
import org.apache.avro.Schema;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.generic.GenericData;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A value that the deserializer filled in is no id, and one that was sent is. */
class SchemaDefaultTest {
  private static final String N = "{'name':'n','type':'long'}";
  private static final String DATE = "{'type':'int','logicalType':'date'}";
  private static final String REF =
      "{'type':'record','name':'Ref','fields':[{'name':'code','type':'string'}]}";

  record LineKey(String order, int line) {}

  @ParameterizedTest(name = "{1} in {0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "id | 'bytes' | 'ab' | 'ac'",
        "id | {'type':'fixed','name':'F','size':2} | 'ab' | 'ac'",
        "id | {'type':'bytes','logicalType':'decimal','precision':4,'scale':2} | 'a' | 'b'",
        "id | 'double' | -1 | 2.0",
        "id | 'float' | 0.0 | 2.0",
        "id | ['double','null'] | 1.0 | 2.0",
        "id | " + DATE + " | 0 | 1",
        "id | [" + DATE + ",'string','null'] | 0 | 1",
        "id | {'type':'long','logicalType':'timestamp-millis'} | 0 | 1",
        "id | {'type':'array','items':'string'} | ['none'] | ['none','a']",
        "id[0] | {'type':'array','items':" + DATE + "} | [1] | [2]",
        "id | {'type':'map','values':'long'} | {'a':1} | {'a':2}",
        "id.a | {'type':'map','values':'long'} | {'a':1} | {'a':1,'b':1}",
        "id | " + REF + " | {'code':'none'} | {'code':'a'}",
        "id.code | " + REF + " | {'code':'none'} | {'code':'a'}",
        "id.code | [" + REF + ",{'type':'map','values':'long'}] | {'code':'none'} | {'code':'a'}"
      })
  void anAvroDefaultOfAnyTypeIsNoId(String key, String type, String filledIn, String sent)
      throws IOException {
    Schema reader = withId(type, filledIn);
    Schema other = withId(type, sent);
    Object sentId = new GenericData().getDefaultValue(other.getField("id"));
    for (GenericData data : List.of(new GenericData(), converting())) {
      Object old = received(avro(avroSchema("R", N), 7L), reader, data);
      assertThat(List.of(path(key, old), search(key, List.of(old)))).containsOnly(NONE);
      assertThat(why(key, old)).contains("default");
      assertThat(path("record:value", old)).isNotEqualTo(NONE);
      assertThat(path(key, received(avro(reader, 7L, sentId), reader, data))).isNotEqualTo(NONE);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {"%s", "['null',%s]", "['null','long',%s]"})
  void theSymbolThatAvroReadsForAnUnknownOneIsNoId(String around) throws IOException {
    String type = "{'type':'enum','name':'E','symbols':['OTHER',%s],'default':'OTHER'}";
    Schema writer = enumSchema(around, type.formatted("'OLD','NEW'"));
    Schema reader = enumSchema(around, type.formatted("'OLD'"));
    Schema symbols = new Schema.Parser().parse(json(type.formatted("'OLD','NEW'")));

    var unknown = avro(writer, new GenericData.EnumSymbol(symbols, "NEW"));
    var known = avro(writer, new GenericData.EnumSymbol(symbols, "OLD"));
    assertThat(path("id", received(unknown, reader, new GenericData()))).isEqualTo(NONE);
    assertThat(path("id", received(known, reader, new GenericData()))).isEqualTo(typed("OLD"));
  }

  @Test
  void aSearchStopsAtADefaultedRecordAndTakesNoDeeperNamesake() throws IOException {
    Object old =
        received(avro(avroSchema("R", N), 7L), withId(REF, "{'code':'none'}"), new GenericData());
    Object value = map("event", old, "x", map("y", map("customer", map("id", map("code", "c")))));

    assertThat(List.of(search("code", value), search("id.code", value))).containsOnly(NONE);
  }

  @Test
  void aConnectDefaultInAListOrMapIsNoId() {
    var element = SchemaBuilder.string().defaultValue("none").build();
    var schema =
        SchemaBuilder.struct()
            .field("list", SchemaBuilder.array(element).build())
            .field("map", SchemaBuilder.map(SchemaBuilder.string().build(), element).build())
            .build();
    Struct struct =
        new Struct(schema)
            .put("list", List.of("none", "a"))
            .put("map", Map.of("x", "none", "y", "b"));

    assertThat(path("list[0]|map.x", struct)).isEqualTo(NONE);
    assertThat(path("list[1]+map.y", struct)).isEqualTo(typed("a", "b"));
  }

  @Test
  void aProtobufTimeOnAWholeSecondIsAnIdUnlessItIsAllZero() throws IOException {
    Timestamp whole =
        Timestamp.parseFrom(Timestamp.newBuilder().setSeconds(9).build().toByteArray());

    assertThat(path("id+at", map("id", "a", "at", whole)))
        .isNotIn(NONE, path("id+at", map("id", "a", "at", whole.toBuilder().setNanos(1).build())));
    assertThat(path("at", map("at", Duration.newBuilder().setSeconds(9).build())))
        .isNotEqualTo(NONE);
    assertThat(path("id+at", map("id", "a", "at", Timestamp.getDefaultInstance()))).isEqualTo(NONE);
    assertThat(path("at.nanos", map("at", whole))).isEqualTo(NONE);
  }

  @Test
  void aRecordsKeyMayHoldAZeroButNotOnlyZerosNorASchemasDefault() throws IOException {
    LineKey first = Deserialized.jackson("{'order':'a','line':0}", LineKey.class);
    assertThat(id(first)).isEqualTo(id(map("order", "a", "line", 0))).isNotEqualTo(NONE);
    assertThat(id(new LineKey(null, 0))).isEqualTo(NONE);
    assertThat(path("ref", map("ref", first))).isEqualTo(NONE);

    for (Schema reader : List.of(withId("'string'", "'none'"), withId("'bytes'", "'none'"))) {
      assertThat(id(received(avro(avroSchema("R", N), 7L), reader, new GenericData())))
          .isEqualTo(NONE);
    }
  }

  private static Schema withId(String type, String byDefault) {
    return avroSchema("R", N + ",{'name':'id','type':" + type + ",'default':" + byDefault + "}");
  }

  private static Schema enumSchema(String around, String type) {
    return avroSchema("R", "{'name':'id','type':" + around.formatted(type) + "}");
  }

  private static GenericData converting() {
    GenericData data = new GenericData();
    data.addLogicalTypeConversion(new Conversions.DecimalConversion());
    data.addLogicalTypeConversion(new TimeConversions.DateConversion());
    data.addLogicalTypeConversion(new TimeConversions.TimestampMillisConversion());
    return data;
  }
}
