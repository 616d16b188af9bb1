package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Deserialized.jackson;
import static io.kafkadedup.internal.locate.Ids.*;
import static io.kafkadedup.internal.locate.Schemas.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.google.gson.Gson;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import kotlinx.serialization.descriptors.PrimitiveKind;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.junit.jupiter.api.Test;

/** Where a value can be of several types, two types with equal fields are different ids. */
class SubtypeTest {
  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
  @JsonSubTypes({
    @JsonSubTypes.Type(value = Opened.class, name = "opened"),
    @JsonSubTypes.Type(value = Closed.class, name = "closed")
  })
  interface Annotated {}

  record Opened(long order) implements Annotated {}

  record Closed(long order) implements Annotated {}

  sealed interface Sealed {}

  record Paid(long order) implements Sealed {}

  record Cancelled(long order) implements Sealed {}

  interface Open {}

  record Packed(long order) implements Open {}

  record Shipped(long order) implements Open {}

  enum Payment implements Open {
    DONE
  }

  enum Delivery implements Open {
    DONE
  }

  /** Kotlin's compiler marks its classes so. Before Java 17 it could not mark them as sealed. */
  @kotlin.Metadata
  record Won(long order) implements Open {}

  @kotlin.Metadata
  record Lost(long order) implements Open {}

  record Field(long n, Open event) {}

  record Elements(List<Optional<? extends Open>> events) {}

  record Envelope<T>(T event) {}

  record Exact(Packed event, List<Packed> more, Envelope<Packed> wrapped) {}

  @JsonFormat(shape = JsonFormat.Shape.OBJECT)
  @SuppressWarnings("serial")
  public static final class Extensible extends HashMap<String, Object> {
    public String id;

    @com.fasterxml.jackson.annotation.JsonAnySetter
    void other(String name, Object value) {
      put(name, value);
    }
  }

  @SuppressWarnings("serial")
  static final class Page extends ArrayList<String> {
    final int number;

    Page(int number) {
      super(List.of("a"));
      this.number = number;
    }
  }

  @Test
  void subtypesOfASealedOrAnnotatedTypeAreToldApart() {
    assertToldApart(jackson("{'order':7}", Paid.class), jackson("{'order':7}", Cancelled.class));
    assertToldApart(
        jackson("{'@type':'opened','order':7}", Annotated.class),
        jackson("{'@type':'closed','order':7}", Annotated.class));
  }

  @Test
  void soAreKotlinAndScalaClassesAndObjects() {
    assertToldApart(new Won(7), new Lost(7));
    assertToldApart(
        List.of(7, PrimitiveKind.INT.INSTANCE), List.of(7, PrimitiveKind.LONG.INSTANCE));
    assertToldApart(new scala.util.Left<>(7), new scala.util.Right<>(7));
    assertToldApart(
        List.of(7, scala.math.Equiv.Int$.MODULE$), List.of(7, scala.math.Equiv.Long$.MODULE$));
  }

  @Test
  void aConstantObjectAloneIsNoIdAsItMayStandForNull() {
    assertThat(id(PrimitiveKind.INT.INSTANCE)).isEqualTo(NONE);
  }

  @Test
  void soIsAnyClassInAFieldThatIsDeclaredWider() {
    List<Function<Open, Object>> holders =
        List.of(
            event -> new Field(1, event),
            event -> new Elements(List.of(Optional.of(event))),
            Envelope::new);
    holders.forEach(in -> assertToldApart(in.apply(new Packed(7)), in.apply(new Shipped(7))));
    assertToldApart(new Field(1, Payment.DONE), new Field(1, Delivery.DONE));
  }

  @Test
  void aClassThatIsTheOnlyOnePossibleIsNoPartOfTheId() {
    String json =
        json("{'event':{'order':7},'more':[{'order':8}],'wrapped':{'event':{'order':9}}}");
    assertThat(content("", new Gson().fromJson(json, Exact.class))).isEqualTo(content("", json));
  }

  @Test
  void theBranchesOfAnAvroUnionAreToldApartAndCanStillBeSearched() throws IOException {
    String branch = "{'type':'record','name':'%s','fields':[{'name':'order','type':'long'}]}";
    String symbol = "{'type':'enum','name':'%s','symbols':['DONE']}";
    Schema schema =
        avroSchema(
            "R",
            "{'name':'event','type':['null',%s,%s,%s,%s]}"
                .formatted(
                    branch.formatted("Paid"),
                    branch.formatted("Cancelled"),
                    symbol.formatted("Payment"),
                    symbol.formatted("Delivery")));
    List<Object> records = new ArrayList<>();
    for (Schema type : schema.getField("event").schema().getTypes().subList(1, 5)) {
      Object event =
          type.getType() == Schema.Type.ENUM
              ? new GenericData.EnumSymbol(type, "DONE")
              : avro(type, 7L);
      records.add(received(avro(schema, event), schema, new GenericData()));
    }

    assertToldApart(records.get(0), records.get(1));
    assertToldApart(records.get(2), records.get(3));
    assertThat(path("event", records.get(0))).isNotIn(NONE, path("event", records.get(1)));
    assertThat(List.of(path("event.order", records.get(0)), search("order", records.get(1))))
        .containsOnly(typed("7"));
    assertThat(path("event", records.get(2))).isEqualTo(typed("DONE"));
  }

  @Test
  void theOwnFieldsOfAMapOrListCount() {
    Object a = jackson("{'id':'a','colour':'red'}", Extensible.class);
    Object b = jackson("{'id':'b','colour':'red'}", Extensible.class);

    assertToldApart(a, b);
    assertToldApart(new Page(1), new Page(2));
    assertThat(path("id+colour", a)).isEqualTo(typed("a", "red"));
    assertThat(content("id", a)).isEqualTo(content("id", b));
    assertThat(id(jackson("{'colour':'red'}", Extensible.class)))
        .isEqualTo(id(Map.of("colour", "red")));
  }

  private static void assertToldApart(Object one, Object other) {
    List<Function<Object, String>> ways =
        List.of(
            value -> path("record:value", value),
            value -> content("", value),
            value -> path("event", map("event", value)),
            Ids::id,
            Ids::supplied);
    for (Function<Object, String> way : ways) {
      assertThat(List.of(way.apply(one), way.apply(other)))
          .as("%s and %s, in way %d", one, other, ways.indexOf(way))
          .doesNotContain(NONE)
          .doesNotHaveDuplicates();
    }
  }
}
