package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.id;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.raw;
import static io.kafkadedup.internal.locate.Ids.search;
import static io.kafkadedup.internal.locate.Ids.typed;
import static io.kafkadedup.internal.locate.Schemas.avro;
import static io.kafkadedup.internal.locate.Schemas.avroSchema;
import static io.kafkadedup.internal.locate.Schemas.received;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Conversions;
import org.apache.avro.Schema;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.specific.SpecificRecordBase;
import org.apache.avro.util.Utf8;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AvroTest {
  private static final Schema COUNTED = avroSchema("Counted", "{'name':'order_id','type':'long'}");

  /** As Avro's compiler writes it. */
  private static final class Counted extends SpecificRecordBase {
    private long order_id;

    @Override
    public Schema getSchema() {
      return COUNTED;
    }

    @Override
    public Object get(int field) {
      return order_id;
    }

    @Override
    public void put(int field, Object value) {
      order_id = (Long) value;
    }
  }

  @Test
  void aSpecificRecordIsReadByItsSchemaAndItsUnsetPrimitiveIsNoId() {
    Counted counted = new Counted();
    assertThat(path("order_id", counted)).isEqualTo(NONE);
    counted.put(0, 7L);
    assertThat(path("order_id", counted)).isEqualTo(typed("7"));
    assertThat(id(counted)).isEqualTo(id(avro(COUNTED, 7L)));
    assertThat(path("order_id", avro(COUNTED, 0L))).isEqualTo(typed("0"));
  }

  @Test
  void readsUtf8KeysFixedAndEnums() throws IOException {
    Schema schema =
        avroSchema(
            "R",
            "{'name':'tags','type':{'type':'map','values':'string'}},"
                + "{'name':'hash','type':{'type':'fixed','name':'F','size':2}},"
                + "{'name':'kind','type':{'type':'enum','name':'E','symbols':['PAID']}}");
    GenericRecord sent =
        avro(
            schema,
            Map.of("id", "é"),
            new GenericData.Fixed(schema.getField("hash").schema(), raw("\u0080\u0081")),
            new GenericData.EnumSymbol(schema.getField("kind").schema(), "PAID"));
    Object record = received(sent, schema, new GenericData());
    assertThat(List.of(path("tags.id", record), search("id", record))).containsOnly(typed("é"));
    assertThat(path("hash", record)).isEqualTo(id(raw("\u0080\u0081"))).isNotEqualTo(NONE);
    assertThat(path("kind", record)).isEqualTo(typed("PAID"));
  }

  @Test
  void aReusedUtf8CountsOnlyAsFarAsItsLength() {
    assertThat(id(new Utf8("longer").setByteLength(4))).isEqualTo(typed("long"));
  }

  static Stream<Object[]> logicalTypes() {
    String uuid = "00000000-0000-0000-0000-000000000001";
    String fixed = "'fixed','name':'F','size':16";
    Object one = new GenericData.Fixed(null, raw("\0".repeat(15) + "\1"));
    return Stream.of(
        new Object[] {"'string'", "uuid", uuid, uuid},
        new Object[] {fixed, "uuid", one, uuid},
        new Object[] {fixed + ",'precision':9,'scale':2", "decimal", one, "0.01"},
        new Object[] {
          "'bytes','precision':9,'scale':2", "decimal", ByteBuffer.wrap(raw("d")), "1.00"
        },
        new Object[] {"'int'", "date", 1, "1970-01-02"},
        new Object[] {"'int'", "time-millis", 1, "00:00:00.001"},
        new Object[] {"'long'", "timestamp-millis", -1L, "1969-12-31T23:59:59.999Z"},
        new Object[] {"'long'", "timestamp-micros", 1L, "1970-01-01T00:00:00.000001Z"},
        new Object[] {"'long'", "local-timestamp-micros", 1L, "1970-01-01T00:00:00.000001"});
  }

  @ParameterizedTest(name = "{1} as {0}")
  @MethodSource("logicalTypes")
  void aLogicalTypeIsOneIdWithAndWithoutConversions(
      String base, String logical, Object raw, String text) throws IOException {
    GenericData converting = new GenericData();
    List.of(
            new Conversions.UUIDConversion(),
            new Conversions.DecimalConversion(),
            new TimeConversions.DateConversion(),
            new TimeConversions.TimeMillisConversion(),
            new TimeConversions.TimestampMillisConversion(),
            new TimeConversions.TimestampMicrosConversion(),
            new TimeConversions.LocalTimestampMicrosConversion())
        .forEach(converting::addLogicalTypeConversion);
    String type = "{'type':" + base + ",'logicalType':'" + logical + "'}";
    Schema schema =
        avroSchema(
            "R",
            "{'name':'v','type':['null',{'type':'map','values':{'type':'array','items':"
                + type
                + "}}]}");
    for (GenericData data : List.of(new GenericData(), converting)) {
      Object record = received(avro(schema, Map.of("k", List.of(raw))), schema, data);
      assertThat(path("v.k[0]", record)).isEqualTo(typed(text));
    }
  }

  @Test
  void aDefaultThatTheReaderFilledInIsNoId() throws IOException {
    Schema reader =
        avroSchema(
            "Counted",
            "{'name':'id','type':'string','default':'none'},{'name':'n','type':'long','default':-1}");
    Object old = received(avro(COUNTED, 7L), reader, new GenericData());
    assertThat(path("id|n", old)).isEqualTo(NONE);
    assertThat(path("id+n", avro(reader, new Utf8("a"), 1L))).isEqualTo(typed("a", "1"));
  }
}
