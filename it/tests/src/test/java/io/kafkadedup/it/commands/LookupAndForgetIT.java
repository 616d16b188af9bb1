package io.kafkadedup.it.commands;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.kafkadedup.internal.cache.KeyCodec;
import io.kafkadedup.it.commands.Cli.Result;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.RedisServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LookupAndForgetIT {
  private static final Broker BROKER = Broker.shared();

  @AutoClose private final RedisServer redis = new RedisServer();
  private final String topic = BROKER.newTopic(2);
  private final Cli cli = new Cli().env("DEDUP_REDIS_URI", redis.uri());

  @TempDir Path directory;

  private Application application(String... settings) {
    List<String> all = new ArrayList<>(List.of(settings));
    all.addAll(List.of("cache.method=redis", "redis.uri=" + redis.uri(), "redis.timeout=30s"));
    return new Application(topic, all.toArray(String[]::new));
  }

  private int keys() {
    return Integer.parseInt(redis.call("DBSIZE"));
  }

  @Test
  void lookupShowsTheFirstCopyAndItsExpiryAndChangesNothing() throws Exception {
    BROKER.send(topic, "{\"id\":41}", "{\"id\":42}", "{\"id\":42}");
    Path file = directory.resolve("dedup.properties");
    Files.writeString(
        file, "topics=.*\nunique.key=value:id\ncache.method=redis\nredis.uri=" + redis.uri());
    try (Application application = application("unique.key=id", "ttl=5h")) {
      application.read();
      int keys = keys();
      String words = "lookup --config %s --group %s --topic %s ";

      Result known = new Cli().run(words + "42", file, application.group, topic);
      Result mixed = cli.run(words + "--id 42 --id 43 --json", file, application.group, topic);

      assertThat(known.assertCode(0).out())
          .matches("42: first copy at " + topic + "-0@1, expires \\S+Z \\(in 4h \\d+m.*\\)\\R");
      JsonNode ids = mixed.assertCode(5).json().get("ids");
      assertThat(ids.findValuesAsText("found")).containsExactly("true", "false");
      assertThat(ids.at("/0/offset").asInt()).isEqualTo(1);
      assertThat(Instant.parse(ids.at("/0/expires_at").asText()))
          .isCloseTo(Instant.now().plus(Duration.ofHours(5)), within(Duration.ofMinutes(10)));
      assertThat(mixed.err()).contains("unique.key=id");
      assertThat(keys()).isEqualTo(keys);
    }
  }

  @Test
  void aReplayFromADeadLetterTopicIsDeliveredAfterForgetWhateverItsIdLooksLike() throws Exception {
    Path file = Files.writeString(directory.resolve("arguments"), "kept");
    String[] ids = {"@" + file, "--all", "-7", "a+b=c,*", "%s${user.home}\033[2J", "kept"};
    BROKER.send(topic, ids);
    try (Application application = application("unique.key=record:value");
        Application other = application("unique.key=record:value")) {
      application.read();
      other.read();
      BROKER.send(topic, ids);
      assertThat(application.read()).isEmpty();
      int keys = keys();

      Result result =
          cli.run(
              "forget --id %s --id %s --id %s --id %s --id %s --group %s --topic %s"
                  + " unique.key=record:value",
              ids[0], ids[1], ids[2], ids[3], ids[4], application.group, topic);

      assertThat(result.assertCode(0).out()).contains("Forgot 5 ids").doesNotContain("\033");
      assertThat(keys()).isEqualTo(keys - 5);
      BROKER.send(topic, ids);
      assertThat(application.read()).isEqualTo(List.of(ids).subList(0, 5));
      assertThat(other.read()).isEmpty();
    }
  }

  @Test
  void anIdIsTypedAsEachAlternativeOfTheKeyReadsIt() throws Exception {
    String[] values = {"<Ref>A,1</Ref>", "{\"id\":\"B\"}", "{\"at\":1,\"n\":1.50}", "{\"n\":2}"};
    String key = "unique.key=lower(match(record:value,`<Ref>(\\w{1,3}),(\\d)<`))|id|record:content";
    String[] settings = {key, "ignore.fields=at,sent", "window=1h", "scope=namespace"};
    BROKER.send(topic, values);
    try (Application application = application(settings)) {
      application.read();
      Object[] words = {application.group, String.join(",", settings), "{\"n\":1.5,\"at\":2}"};
      String ids = " --json --group %s %s --id A+1 --id B --id %s";

      JsonNode found = cli.run("lookup" + ids, words).assertCode(0).json();
      cli.run("forget" + ids, words).assertCode(0);

      assertThat(found.findValuesAsText("offset")).containsExactly("0", "1", "2");
      BROKER.send(topic, values);
      assertThat(application.read()).containsExactly(values[0], values[1], values[2]);
    }
  }

  @Test
  void aCompositeIdIsTypedInPartsAndUnderScopePartitionHasAPartition() throws Exception {
    String order = "{\"tenant\":\"a+b\",\"id\":42}";
    List<ProducerRecord<String, String>> inBoth =
        List.of(
            new ProducerRecord<>(topic, 0, "0", order), new ProducerRecord<>(topic, 1, "1", order));
    BROKER.send(inBoth);
    try (Application application = application("unique.key=tenant+id", "scope=partition")) {
      assertThat(application.read()).hasSize(2);
      String words = "forget --json --group %s --topic %s unique.key=tenant+id scope=partition ";

      cli.run(words + "--partition 1 --id a+b+42", application.group, topic)
          .assertFailure(2, "has 3 parts", "--separator");
      Result result =
          cli.run(
              words + "--partition 1 --separator / --id a+b/42 --id a+b4/2",
              application.group,
              topic);

      assertThat(result.assertCode(5).json().findValuesAsText("found"))
          .containsExactly("true", "false");
      BROKER.send(inBoth.subList(0, 1));
      assertThat(application.read()).isEmpty();
      BROKER.send(inBoth.subList(1, 2));
      assertThat(application.read()).hasSize(1);
    }
  }

  @Test
  void underScopeNamespaceLookupNeedsNoTopicAndNamesIt() throws Exception {
    BROKER.send(topic, "{\"tenant\":\"acme\",\"id\":42}");
    try (var application =
        application("unique.key=tenant+id", "scope=namespace", "namespace=shop")) {
      application.read();

      Result result =
          cli.run(
              "lookup --id acme+42 --group %s unique.key=tenant+id,scope=namespace,namespace=shop",
              application.group);

      assertThat(result.assertCode(0).out()).contains("first copy at " + topic + "-0@0");
    }
  }

  @Test
  void forgettingANamespaceNeedsAYesAndLeavesMarksAndAllOtherKeys() throws Exception {
    String[] ids = IntStream.range(0, 2500).mapToObj(id -> "id" + id).toArray(String[]::new);
    BROKER.send(topic, ids);
    try (Application application = application("unique.key=record:value", "namespace=shop*");
        Application other = application("unique.key=record:value", "namespace=shop2")) {
      application.read();
      other.read();
      redis.call("SET", "shop*", "somebody else's");
      int keys = keys();
      List<String> marks = redis.call("KEYS", "*:progress:*").lines().toList();

      Result unanswered = cli.run("forget --all --namespace shop*").assertCode(6);
      assertThat(unanswered.err()).contains("2,500 ids", "--yes");
      assertThat(keys()).isEqualTo(keys);

      Result confirmed = cli.typing("yes\n").run("forget --all --namespace shop* --json");
      assertThat(confirmed.assertCode(0).json().get("forgotten").asInt()).isEqualTo(2500);
      assertThat(keys()).isEqualTo(keys - 2500);
      assertThat(marks).hasSize(2).allMatch(mark -> redis.call("EXISTS", mark).equals("1"));
      BROKER.send(topic, ids);
      assertThat(application.read()).hasSize(2500);
      assertThat(other.read()).isEmpty();
    }
  }

  @Test
  void forgettingANamespaceTakesTheIdsOfTheApiWithIt() throws Exception {
    String key = new String(new KeyCodec("shop").onceKey(-1, '\n'), ISO_8859_1);
    redis.call("SET", key, "done");

    Result result = cli.run("forget --all --yes --group shop");

    assertThat(result.assertCode(0).out()).contains("Forgot 1 id ");
    assertThat(keys()).isZero();
  }

  @Tag("full")
  @Test
  void aNoAndASilentInputBothRefuse() throws Exception {
    BROKER.send(topic, "a");
    try (Application application = application("unique.key=record:value", "namespace=shop")) {
      application.read();
      int keys = keys();

      cli.typing("no\n").run("forget --all --namespace shop").assertCode(6);
      cli.withInputLeftOpen().run("forget --all --namespace shop --timeout 2s").assertCode(6);

      assertThat(keys()).isEqualTo(keys);
    }
  }
}
