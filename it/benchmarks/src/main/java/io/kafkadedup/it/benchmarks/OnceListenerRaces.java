package io.kafkadedup.it.benchmarks;

import io.kafkadedup.it.support.RedisServer;
import io.kafkadedup.spring.OnceListeners;
import io.lettuce.core.RedisClient;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.SetArgs;
import io.lettuce.core.api.sync.RedisCommands;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.listener.AcknowledgingConsumerAwareMessageListener;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.kafka.listener.MessageListener;

/** What {@code once=true} adds to each call of a Spring record listener that does nothing. */
final class OnceListenerRaces {
  private static final int WARM_UP_ROUNDS = 10;
  private static final int ROUNDS = 40;

  /** Marks an id as done only if the lease is still the caller's. */
  private static final String FINISH =
      "if redis.call('get', KEYS[1]) == ARGV[1] then redis.call('set', KEYS[1], 'done', 'EX', 3600) end return 0";

  private final Random random = new Random(1);
  private long nextOffset;
  private long runs;

  private OnceListenerRaces() {}

  static Table table() {
    OnceListenerRaces races = new OnceListenerRaces();
    Table table = new Table("Listener");
    Map<String, MessageListener<String, String>> local = new LinkedHashMap<>();
    local.put("Unguarded", record -> races.runs++);
    local.put("`in_memory`, by position", races.guarded(Map.of()));
    local.put("`in_memory`, by id", races.guarded(Map.of("dedup.unique.key", "header:id")));
    races.race(local, 10_000).forEach((name, turns) -> table.put(name, "A record", time(turns)));

    try (RedisServer redis = new RedisServer();
        RedisClient client = RedisClient.create(redis.uri())) {
      Map<String, MessageListener<String, String>> shared = new LinkedHashMap<>();
      shared.put("Hand-written, on Redis", races.handWritten(client.connect().sync()));
      shared.put(
          "`redis`, by id",
          races.guarded(
              Map.of(
                  "dedup.unique.key", "header:id",
                  "dedup.cache.method", "redis",
                  "dedup.redis.uri", redis.uri(),
                  "dedup.redis.timeout", "10s")));
      Map<String, List<Turn>> turns = races.race(shared, 1_000);
      turns.forEach((name, own) -> table.put(name, "A record", time(own)));
      List<List<Turn>> both = List.copyOf(turns.values());
      table.put(
          "`redis`, by id",
          "Beside the hand-written guard",
          Ratio.of(both.get(0), both.get(1), false).text());
    }
    return table;
  }

  private static String time(List<Turn> turns) {
    return Ratio.rounded(Turn.sum(turns).nanosEach()) + " ns";
  }

  /** The listener of a container that Spring has set up but not started, so no broker is timed. */
  @SuppressWarnings("unchecked")
  private MessageListener<String, String> guarded(Map<String, String> more) {
    Map<String, Object> settings = new HashMap<>(more);
    settings.putAll(Map.of("group.id", UUID.randomUUID().toString(), "dedup.once", "true"));
    ContainerProperties properties = new ContainerProperties("orders");
    properties.setMessageListener((MessageListener<String, String>) record -> runs++);
    var container =
        new KafkaMessageListenerContainer<String, String>(
            new DefaultKafkaConsumerFactory<>(settings), properties);
    container.setAutoStartup(false);
    try (GenericApplicationContext context = new GenericApplicationContext()) {
      context.registerBean(OnceListeners.class);
      context.registerBean(KafkaMessageListenerContainer.class, () -> container);
      context.refresh();
    }
    var listener =
        (AcknowledgingConsumerAwareMessageListener<String, String>)
            Objects.requireNonNull(container.getContainerProperties().getMessageListener());
    return record -> listener.onMessage(record, null, null);
  }

  /** A lease before the listener, and a compare-and-set after it. It does not renew the lease. */
  private MessageListener<String, String> handWritten(RedisCommands<String, String> redis) {
    String finish = redis.scriptLoad(FINISH);
    return record -> {
      String key =
          "once:" + new String(record.headers().lastHeader("id").value(), StandardCharsets.UTF_8);
      String token = Long.toString(record.offset());
      if (redis.set(key, token, SetArgs.Builder.nx().ex(30)) != null) {
        runs++;
        redis.evalsha(finish, ScriptOutputType.INTEGER, new String[] {key}, token);
      } else if (!"done".equals(redis.get(key))) {
        throw new IllegalStateException("Nobody else holds a lease here");
      }
    };
  }

  private Map<String, List<Turn>> race(
      Map<String, MessageListener<String, String>> listeners, int size) {
    Map<String, List<Turn>> turns = new LinkedHashMap<>();
    listeners.keySet().forEach(name -> turns.put(name, new ArrayList<>()));
    List<String> order = new ArrayList<>(listeners.keySet());
    for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      List<ConsumerRecord<String, String>> records = records(size);
      Collections.reverse(order);
      for (String name : order) {
        runs = 0;
        long start = System.nanoTime();
        records.forEach(Objects.requireNonNull(listeners.get(name))::onMessage);
        Turn turn = new Turn(size, System.nanoTime() - start);
        if (runs
            != (name.contains("position") || name.equals("Unguarded") ? size : size - size / 10)) {
          throw new IllegalStateException(
              String.format(Locale.ROOT, "%s ran %d of %d", name, runs, size));
        } else if (round >= 0) {
          Objects.requireNonNull(turns.get(name)).add(turn);
        }
      }
    }
    return turns;
  }

  /** Values of 1 KB, with the id as the key and in a header. Every tenth is a copy. */
  private List<ConsumerRecord<String, String>> records(int count) {
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    String value = "x".repeat(1024);
    for (int i = 0; i < count; i++) {
      String id =
          i % 10 == 9
              ? records.get(random.nextInt(i)).key()
              : new UUID(random.nextLong(), random.nextLong()).toString();
      ConsumerRecord<String, String> record =
          new ConsumerRecord<>("orders", 0, nextOffset++, id, value);
      record.headers().add("id", id.getBytes(StandardCharsets.UTF_8));
      records.add(record);
    }
    return records;
  }
}
