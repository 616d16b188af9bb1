package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.json;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.why;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.StringValue;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class WhyNoIdTest {
  private record UnsetId(String note, long id) {}

  static Stream<Object[]> causes() {
    return Stream.of(
        new Object[] {json("{'ID':'secret'}"), "id was not found; check its spelling"},
        new Object[] {json("{'secret':{'id':'secret'}}"), "is nested deeper"},
        new Object[] {"secret", "not a JSON object or array"},
        new Object[] {json("{'secret' secret"), "malformed or cut short"},
        new Object[] {json("{'id':null}"), "id is null"},
        new Object[] {json("{'id':''}"), "id is empty"},
        new Object[] {map("id", "secret\uFFFD"), "U+FFFD"},
        new Object[] {map("id", 0.5), "rounded"},
        new Object[] {map("id", new Object()), "cannot be read"},
        new Object[] {new UnsetId("secret", 0), "default value"},
        new Object[] {"[".repeat(5) + "]".repeat(5), "java.lang.String"},
        new Object[] {null, "a value that is null"});
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("causes")
  void namesTheCauseAndQuotesNothing(Object value, String cause) {
    assertThat(why("id", value)).contains(cause).doesNotContain("secret");
  }

  @Test
  void saysThatRawAvroAndProtobufCannotBeSearchedWhateverByteTheyStartWith() throws IOException {
    var schema = Schemas.avroSchema("R", "{'name':'id','type':'string'}");
    for (int length = 1; length < 200; length++) {
      String id = "x".repeat(length);
      byte[] avro = Schemas.bytes(Schemas.avro(schema, id));
      byte[] framed = ByteBuffer.allocate(5 + avro.length).putInt(1, 7).put(5, avro).array();
      assertThat(List.of(avro, framed, new String(framed, UTF_8), StringValue.of(id).toByteArray()))
          .allSatisfy(value -> assertThat(why("id", value)).contains("raw Avro or Protobuf"));
    }
  }

  private record UnreadableEvent(String eventId) {}

  static Stream<Object[]> lookalikes() {
    return Stream.of(
        new Object[] {"eventId", json("{'secret':[1,{}],'event_id':'secret'}"), "event_id"},
        new Object[] {"evnt_id", map("event_id", "secret"), "event_id"},
        new Object[] {"event_id", new UnreadableEvent("secret"), "eventId"},
        new Object[] {"orderId", json("{'order':{'id':'secret'}}"), "order.id"},
        new Object[] {"eventId", json("{'meta':{'EventID':{'secret':1}}}"), "meta.EventID"},
        new Object[] {"body.id", map("body", json("{'Id':'secret'}")), "body.Id"},
        new Object[] {"header:event-id", json("{'eventId':'secret'}"), "eventId"});
  }

  @ParameterizedTest(name = "{0} for {2}")
  @MethodSource("lookalikes")
  void suggestsAFieldWithASimilarName(String key, Object value, String meant) {
    assertThat(why(key, value)).contains("the record has " + meant).doesNotContain("secret");
  }

  @Test
  void suggestsNoUnrelatedField() {
    assertThat(why("order.id", json("{'customer':{'id':1},'owner_id':2}")))
        .doesNotContain("the record has");
  }

  @Test
  void namesTheMissingPartOfEachAlternative() {
    assertThat(why("a+b|header:h", map("a", 1)))
        .startsWith("b was not found")
        .contains("; and header:h was not found");
  }
}
