package io.kafkadedup.it.locate;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.Deserializer;
import org.junit.jupiter.api.Test;

/** Records that a careless deduplicator takes for copies. A real copy ends each trial. */
class DistinctIdsIT {

  @Test
  void idsThatAreMissingOrCloseAreAllDelivered() {
    Trial trial = new Trial();
    for (String value : List.of("{}", "{'id':null}", "{'id':''}", "{'a':1}")) {
      trial.delivers(null, value).delivers(null, value);
    }
    trial
        .delivers(null, "{'id':9007199254740992}")
        .delivers(null, "{'id':9007199254740993}")
        .delivers(null, "{'a':'ab','b':'c'}")
        .delivers(null, "{'a':'a','b':'bc'}")
        .drops(null, "{'id':'9007199254740993'}")
        .check(Map.of("dedup.unique.key", "id|a+b"));
  }

  @Test
  void headersGoByTheirExactNameAndBytes() {
    new Trial()
        .delivers(null, "v", "orig-id", "1")
        .delivers(null, "v", "orig-id", "1")
        .delivers(null, "v", "id", "\u0080")
        .delivers(null, "v", "id", "\u0081")
        .drops(null, "v", "id", "\u0080")
        .check(Map.of("dedup.unique.key", "header:id"));
  }

  @Test
  void beansWhoseIdWasNeverSetAreAllDelivered() {
    new Trial()
        .delivers(null, "{}")
        .delivers(null, "{}")
        .delivers(null, "{'id':1}")
        .drops(null, "{'id':1}")
        .check(Map.of("dedup.unique.key", "id", "value.deserializer", Beans.class));
  }

  private record Bean(long id) {}

  /** Made by Kafka. */
  public static final class Beans implements Deserializer<Object> {
    @Override
    public Object deserialize(String topic, byte[] data) {
      return new Gson().fromJson(new String(data, UTF_8), Bean.class);
    }
  }
}
