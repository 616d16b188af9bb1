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

  @Test
  void cloudEventsThatDebeziumGivesOneIdAreToldApart() throws IOException {
    String event = "{'source':'/debezium','id':'name:shop;lsn:900','data':{'after':{'n':%d}}}";
    new Trial()
        .delivers("{'id':1}", event.formatted(1))
        .delivers("{'id':2}", event.formatted(1))
        .delivers("{'id':3}", event.formatted(1))
        .delivers("{'id':3}", event.formatted(2))
        .delivers(null, event.formatted(1))
        .delivers(null, event.formatted(1))
        .drops("{'id':2}", event.formatted(1))
        .check(recipe("CloudEvents"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "{'schema':{'type':'struct'},'payload':%s}"})
  void aCloudEventThatDebeziumSendsAgainWithNewTimesIsDropped(String data) throws IOException {
    String event =
        "{'source':'/debezium/mariadb/shop','id':'name:shop;file:bin.1;pos:4','data':"
            + data.formatted("{'after':{'n':%d},'op':'c','ts_ms':%d,'ts_us':%2$d,'ts_ns':%2$d}")
            + "}";
    new Trial()
        .delivers("{'id':1}", event.formatted(1, 1))
        .delivers("{'id':1}", event.formatted(2, 1))
        .drops("{'id':1}", event.formatted(1, 2))
        .check(recipe("CloudEvents"));
  }

  @Test
  void anIdThatIsUsedAgainCountsWithItsContent() throws IOException {
    new Trial()
        .delivers(null, "{'id':1,'amount':10,'sentAt':1}")
        .drops(null, "{'id':1,'amount':10,'sentAt':2}")
        .delivers(null, "{'id':2,'amount':10,'sentAt':3}")
        .delivers(null, "{'id':1,'amount':25,'sentAt':4}")
        .check(recipe("Ids that are used again"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "{'schema':{'type':'struct'},'payload':%s}"})
  void changeEventsAtOneLogPositionAreToldApart(String envelope) throws IOException {
    String event =
        envelope.formatted(
            "{'after':%s,'source':{'connector':'any',%s},'ts_ms':%3$d,'ts_us':%3$d,'ts_ns':%3$d}");
    String postgres = "'lsn':900";
    String mysql = "'file':'bin.1','pos':4,'row':0";
    String mongo = "'ts_ms':5000,'ord':1";
    new Trial()
        .delivers("{'order':1}", event.formatted("{'line':1}", postgres, 1))
        .delivers("{'order':1}", event.formatted("{'line':2}", postgres, 1))
        .delivers("{'order':1}", event.formatted("{'line':3}", postgres, 1))
        .delivers("{'order':2}", event.formatted("{'line':3}", postgres, 1))
        .delivers("{'order':1}", event.formatted("{'line':1}", "'lsn':901", 1))
        .delivers("{'id':1}", event.formatted("{'n':1}", mysql, 1))
        .delivers("{'id':1}", event.formatted("{'n':2}", mysql, 1))
        .delivers("{'id':1}", event.formatted("'{\\'n\\':1}'", mongo, 1))
        .delivers("{'id':1}", event.formatted("'{\\'n\\':2}'", mongo, 1))
        .delivers(null, event.formatted("{'n':1}", postgres, 1))
        .delivers(null, event.formatted("{'n':1}", postgres, 1))
        .delivers("{'id':1}", envelope.formatted("{'flattened':1}"))
        .delivers("{'id':1}", envelope.formatted("{'flattened':1}"))
        .drops("{'order':1}", event.formatted("{'line':2}", postgres, 2))
        .drops("{'id':1}", event.formatted("{'n':1}", mysql, 2))
        .drops("{'id':1}", event.formatted("'{\\'n\\':2}'", mongo, 2))
        .check(recipe("Debezium change events"));
  }

  @Test
  void contentIsComparedWithoutItsTimesAndWithinTheWindow() throws IOException {
    new Trial()
        .delivers("a", "{'door':'open','sentAt':1,'items':[{'n':1,'ts':1}]}")
        .drops("a", "{'items':[{'ts':2,'n':1}], 'sentAt':2, 'door':'open'}")
        .delivers("a", "{'door':'shut','sentAt':1,'items':[{'n':1,'ts':1}]}")
        .delivers(null, "{'door':'open','sentAt':1}")
        .drops(null, "{'door':'open','sentAt':2}")
        .check(recipe("Everything but the timestamp"));
  }

  @Test
  void xmlGoesByOneElement() throws IOException {
    new Trial()
        .delivers(null, "<Msg sent='1'><Ref>a</Ref></Msg>")
        .drops(null, "<Msg sent='2'><Ref>a</Ref></Msg>")
        .delivers(null, "<Msg sent='1'><Ref>b</Ref></Msg>")
        .check(recipe("XML"));
  }

  @Test
  void aLineGoesByOneColumn() throws IOException {
    new Trial()
        .delivers(null, "10:01;A-17;19.90")
        .drops(null, "10:02;A-17;19.90")
        .delivers(null, "10:01;A-18;19.90")
        .delivers(null, "10:01;;19.90;")
        .delivers(null, "10:01;;19.90;")
        .check(recipe("Columns"));
  }

  @Test
  void onlyTheChosenTypesAreFiltered() throws IOException {
    new Trial()
        .delivers(null, "{'type':'OrderPaid','orderId':7}")
        .delivers(null, "{'type':'OrderShipped','orderId':7}")
        .drops(null, "{'type':'OrderPaid','orderId':7}")
        .delivers(null, "{'type':'OrderViewed','orderId':7}")
        .delivers(null, "{'type':'OrderViewed','orderId':7}")
        .check(recipe("Chosen event types"));
  }

  @Test
  void theWholeValueIsComparedExactly() throws IOException {
    new Trial()
        .delivers("a", "{'n':1}")
        .delivers("b", "{'n':1}")
        .delivers("a", "{'n': 1}")
        .delivers(null, "{'n':1}")
        .drops("a", "{'n':1}")
        .drops(null, "{'n':1}")
        .check(recipe("The exact value"));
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
