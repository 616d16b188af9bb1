package io.kafkadedup.it.agent;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.RedisServer;
import java.util.List;

/** A topic of five orders, which the tests read in groups of their own. */
final class Orders {
  static final String TOPIC = Broker.shared().newTopic(1);

  static final List<Long> ALL = List.of(0L, 1L, 2L, 3L, 4L);
  static final List<Long> ONE_PER_ID = List.of(0L, 1L, 4L);
  static final List<Long> ONE_PER_SHOP = List.of(0L, 4L);

  /** Arguments under which a consumer is given {@link #ONE_PER_ID}. */
  static final String BY_ID = "topics=" + TOPIC + ",unique.key=order.id";

  static {
    Broker.shared()
        .send(TOPIC, order(1, "a"), order(2, "a"), order(1, "a"), order(2, "a"), order(3, "b"));
  }

  private Orders() {}

  static String byIdIn(RedisServer redis) {
    return BY_ID + ",cache.method=redis,redis.timeout=1m,redis.uri=" + redis.uri();
  }

  static String order(int id, String shop) {
    return "{\"order\":{\"id\":%d},\"shop\":\"%s\"}".formatted(id, shop);
  }
}
