package io.kafkadedup.connect;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.kafkadedup.FakeRebalanceMetric;
import io.kafkadedup.internal.wiring.DedupRuntime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.header.Header;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.slf4j.LoggerFactory;

/** Makes transforms whose time stands still, and closes them. */
abstract class TransformFixture<R extends ConnectRecord<R>> {
  final AtomicLong clock = new AtomicLong(1_800_000_000_000L);
  final String namespace = "namespace=" + UUID.randomUUID();

  /** That of a sink's consumer. */
  @AutoClose final FakeRebalanceMetric rebalances = new FakeRebalanceMetric("sink");

  private final DedupRuntime runtime = new DedupRuntime();
  private final List<Deduplicate<?>> made = new ArrayList<>();
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();
  private final Logger logger = (Logger) LoggerFactory.getLogger(Deduplicate.class);

  @BeforeEach
  void listen() {
    log.start();
    logger.addAppender(log);
  }

  @AfterEach
  void closeAll() {
    logger.detachAppender(log);
    made.forEach(Deduplicate::close);
  }

  /** Settings are {@code NAME=VALUE}. The id is the field {@code id}, unless they say otherwise. */
  <T extends ConnectRecord<T>> Deduplicate<T> anyTransform(String... settings) {
    Map<String, String> configuration = new HashMap<>();
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      configuration.put(parts[0], parts[1]);
    }
    if (!configuration.containsKey("locator.class")) {
      configuration.putIfAbsent("unique.key", "id");
    }
    Deduplicate<T> transform =
        new Deduplicate<>(runtime, clock::get, () -> clock.get() * 1_000_000);
    made.add(transform);
    transform.configure(configuration);
    return transform;
  }

  Deduplicate<R> transform(String... settings) {
    return anyTransform(settings);
  }

  List<String> warnings() {
    return log.list.stream()
        .filter(event -> event.getLevel().isGreaterOrEqual(Level.WARN))
        .map(ILoggingEvent::getFormattedMessage)
        .toList();
  }

  static List<Object> tags(ConnectRecord<?> record) {
    List<Object> tags = new ArrayList<>();
    for (Header header : record.headers()) {
      if (header.key().equals("dedup-duplicate-of")) {
        tags.add(header.value());
      }
    }
    return tags;
  }
}
