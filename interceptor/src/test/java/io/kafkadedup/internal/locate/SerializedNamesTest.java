package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.content;
import static io.kafkadedup.internal.locate.Ids.id;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.search;
import static io.kafkadedup.internal.locate.Ids.typed;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import com.google.gson.annotations.SerializedName;
import java.util.List;
import org.junit.jupiter.api.Test;

class SerializedNamesTest {
  record Jackson(@JsonProperty("order_id") String orderId, @JsonProperty("sent_at") long sentAt) {}

  record Clash(@JsonProperty("id") String orderId, @JsonProperty("key") String id) {}

  record Twice(@JsonProperty("id") String a, @SerializedName("id") String b) {}

  static class Gson {
    @SerializedName("order_id")
    String orderId = "a";
  }

  static final class Inherited extends Gson {}

  public static final class OnGetter {
    @JsonProperty("order_id")
    public String getOrderId() {
      return "a";
    }
  }

  public static final class OnSetter {
    String orderId = "a";

    @JsonProperty("order_id")
    public void setOrderId(String orderId) {
      this.orderId = orderId;
    }
  }

  @Test
  void aMemberIsFoundByEitherName() {
    for (Object bean :
        List.of(new Jackson("a", 1), new Gson(), new Inherited(), new OnGetter(), new OnSetter())) {
      assertThat(
              List.of(
                  path("order_id", bean), path("orderId", bean), search("order_id", List.of(bean))))
          .as(bean.getClass().getName())
          .containsOnly(typed("a"));
    }
  }

  @JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
  interface SnakeCase {}

  record Snake(String eventId, long sentAt, @JsonProperty("sum") long netTotal)
      implements SnakeCase {}

  @tools.jackson.databind.annotation.JsonNaming(
      tools.jackson.databind.PropertyNamingStrategies.KebabCaseStrategy.class)
  record Kebab(String eventId) {}

  @Test
  void aNamingStrategyGivesNamesToFindAndToIgnore() {
    Snake first = Deserialized.jackson("{'event_id':'a','sent_at':1,'sum':5}", Snake.class);
    Snake copy = Deserialized.jackson("{'event_id':'a','sent_at':2,'sum':5}", Snake.class);
    Kebab kebab =
        new tools.jackson.databind.ObjectMapper().readValue("{\"event-id\":\"a\"}", Kebab.class);

    assertThat(List.of(path("event_id", first), path("eventId", first), path("event-id", kebab)))
        .containsOnly(typed("a"));
    assertThat(content("sent_at", first)).isEqualTo(content("sent_at", copy));
    assertThat(path("net_total|sum+sum", first)).isEqualTo(typed("5", "5"));
  }

  @Test
  void theJavaNameWinsAClash() {
    assertThat(path("id", new Clash("serialized", "java"))).isEqualTo(typed("java"));
    assertThat(content("id", new Clash("a", "x")))
        .isEqualTo(content("id", new Clash("a", "y")))
        .isNotEqualTo(content("id", new Clash("b", "x")));
  }

  @Test
  void aNameThatTwoMembersAreGivenFindsNeither() {
    assertThat(path("id", new Twice("a", "b"))).isEqualTo(NONE);
  }

  @Test
  void aMemberIsIgnoredByEitherName() {
    for (String name : List.of("sent_at", "sentAt")) {
      assertThat(content(name, new Jackson("a", 1)))
          .isEqualTo(content(name, new Jackson("a", 2)))
          .isNotEqualTo(content(name, new Jackson("b", 1)));
    }
  }

  @Test
  void aWholeBeanCountsByItsJavaNamesAsStoredIdsDo() {
    assertThat(id(new Gson())).isEqualTo(id(map("orderId", "a")));
  }
}
