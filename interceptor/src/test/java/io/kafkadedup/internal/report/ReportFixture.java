package io.kafkadedup.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.guard.OnceGuard;
import io.kafkadedup.internal.hint.MissingIdWarner;
import io.kafkadedup.internal.once.LeaseStore;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.wiring.DedupRuntime;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.slf4j.LoggerFactory;

/** Gives a test pipelines of a group of its own, a clock that it moves, and what they log. */
abstract class ReportFixture {
  /** Stands for a record without an id. */
  static final String NONE = "";

  static final String FLAKY_CACHE = "dedup.cache.method=" + FlakyCache.class.getName();

  final String group = UUID.randomUUID().toString();
  final Map<String, Object> configuration =
      new HashMap<>(Map.of("group.id", group, "dedup.unique.key", "header:id"));
  final Logger logger = (Logger) LoggerFactory.getLogger(CompositeListener.class.getPackageName());

  /** What {@link #FLAKY_CACHE} throws, if anything. */
  final AtomicReference<RuntimeException> cacheFailure = new AtomicReference<>();

  private final Logger hintLogger =
      (Logger) LoggerFactory.getLogger(MissingIdWarner.class.getPackageName());
  private final Logger onceLogger = (Logger) LoggerFactory.getLogger(LeaseStore.class);
  private final AtomicLong clock = new AtomicLong(1_800_000_000_000L);
  private final DedupRuntime runtime = new DedupRuntime(SimulatedTopic.CLIENTS, new Random(1));
  private final List<DedupPipeline> open = new ArrayList<>();
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();
  private long nextOffset;

  @BeforeEach
  void listen() {
    configuration.put("flaky.failure", cacheFailure);
    log.start();
    logger.addAppender(log);
    hintLogger.addAppender(log);
    onceLogger.addAppender(log);
  }

  @AfterEach
  void closePipelines() {
    open.forEach(DedupPipeline::close);
    logger.detachAppender(log);
    hintLogger.detachAppender(log);
    onceLogger.detachAppender(log);
    logger.setLevel(null);
  }

  void letPass(Duration time) {
    clock.addAndGet(time.toMillis());
  }

  /** A listener's guard under {@code once=true}, which the caller closes. */
  OnceGuard guard() {
    Map<String, Object> all = new HashMap<>(configuration);
    all.put("dedup.once", "true");
    return runtime.openGuard(
        DedupSettings.forConsumer(all), (topic, original) -> false, () -> false, clock::get);
  }

  /** Each setting is {@code NAME=VALUE}. */
  DedupPipeline consumer(String... settings) {
    Map<String, Object> all = new HashMap<>(configuration);
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      all.put(parts[0], parts[1]);
    }
    DedupPipeline pipeline = runtime.openPipeline(DedupSettings.forConsumer(all), clock::get);
    open.add(pipeline);
    return pipeline;
  }

  void close(DedupPipeline pipeline) {
    open.remove(pipeline);
    pipeline.close();
  }

  /** Deduplicates the next records of partition 3 of {@code orders}. */
  PartitionBatch poll(DedupPipeline pipeline, String... ids) {
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    for (String id : ids) {
      records.add(record(id));
    }
    return poll(pipeline, records);
  }

  PartitionBatch poll(DedupPipeline pipeline, List<? extends ConsumerRecord<?, ?>> records) {
    PartitionBatch batch = pipeline.newBatch(records.get(0).topic(), 3, records);
    pipeline.deduplicate(List.of(batch));
    return batch;
  }

  ConsumerRecord<String, String> record(String id) {
    var record = new ConsumerRecord<>("orders", 3, nextOffset++, "key", "value");
    if (!id.equals(NONE)) {
      record.headers().add("id", id.getBytes(UTF_8));
    }
    return record;
  }

  static String[] ids(int from, int to) {
    return IntStream.range(from, to).mapToObj(id -> "id-" + id).toArray(String[]::new);
  }

  List<String> logged(Level level) {
    return log.list.stream()
        .filter(event -> event.getLevel().equals(level))
        .map(ILoggingEvent::getFormattedMessage)
        .toList();
  }

  /** Finds every id new, or fails. */
  public static final class FlakyCache implements IdCache {
    private AtomicReference<?> failure;

    @Override
    public void configure(Map<String, ?> configuration) {
      failure = (AtomicReference<?>) configuration.get("flaky.failure");
    }

    @Override
    public void swap(List<Swap> swaps) {
      if (failure.get() instanceof RuntimeException e) {
        throw e;
      }
    }
  }
}
