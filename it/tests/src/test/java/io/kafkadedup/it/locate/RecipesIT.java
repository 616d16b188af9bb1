package io.kafkadedup.it.locate;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecipesIT {
  private static Map<String, Object> recipe(String heading) throws IOException {
    return new Page("recipes.md").settings(heading);
  }

  @Test
  void aCloudEventIsOneIdInBothContentModes() throws IOException {
    new Trial()
        .delivers(null, "data", "ce_source", "/a", "ce_id", "100")
        .delivers(null, "{'specversion':'1.0','source':'/b','id':'100'}")
        .drops(null, "{'specversion':'1.0','source':'/a','id':'100'}")
        .drops(null, "data", "ce_source", "/b", "ce_id", "100")
        .check(recipe("CloudEvents"));
  }

  @Test
  void anOutboxEventGoesByItsHeaderNotItsAggregate() throws IOException {
    new Trial()
        .delivers("order-7", "{}", "id", "event-1")
        .delivers("order-7", "{}", "id", "event-2")
        .drops("order-7", "{}", "id", "event-1")
        .check(recipe("Debezium's outbox"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "{'schema':{'type':'struct'},'payload':%s}"})
  void changeEventsAtOneLogPositionAreToldApart(String envelope) throws IOException {
    String event = envelope.formatted("{'source':{'lsn':%s},'op':'%s','ts_ms':%d}");
    new Trial()
        .delivers("{'id':1}", event.formatted(900, "r", 1))
        .delivers("{'id':2}", event.formatted(900, "r", 1))
        .delivers("{'id':2}", event.formatted(900, "d", 1))
        .delivers("{'id':2}", null)
        .delivers("{'id':1}", event.formatted(901, "u", 1))
        .delivers("{'id':1}", event.formatted(null, "r", 1))
        .delivers("{'id':1}", event.formatted(null, "r", 1))
        .delivers(null, event.formatted(902, "c", 1))
        .delivers(null, event.formatted(902, "c", 1))
        .drops("{'id':1}", event.formatted(900, "r", 2))
        .check(recipe("Debezium change events"));
  }

  @Test
  void wholeContentIsComparedExactly() throws IOException {
    new Trial()
        .delivers("a", "{'n':1}")
        .delivers("b", "{'n':1}")
        .delivers("a", "{'n': 1}")
        .delivers(null, "{'n':1}")
        .drops("a", "{'n':1}")
        .drops(null, "{'n':1}")
        .check(recipe("The whole content"));
  }

  @Test
  void theKeyAloneDropsUpdatesButNoTombstone() throws IOException {
    new Trial()
        .delivers("order-7", "created")
        .drops("order-7", "paid")
        .delivers("order-7", null)
        .delivers("order-7", null)
        .check(recipe("`record:key`"));
  }

  @Test
  void aRecursiveSearchTakesAnyFieldOfThatName() throws IOException {
    new Trial()
        .delivers(null, "{'id':1,'customer':{'id':9}}")
        .delivers(null, "{'id':2,'customer':{'id':9}}")
        .delivers(null, "{'total':10,'customer':{'id':9}}")
        .drops(null, "{'total':20,'customer':{'id':9}}")
        .check(recipe("`recursive`"));
  }
}
