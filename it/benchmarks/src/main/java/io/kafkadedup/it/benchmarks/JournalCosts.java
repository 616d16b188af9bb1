package io.kafkadedup.it.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kafkadedup.DedupInterceptor;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * The main class of a JVM that fills journals and reads them back, as {@link JournalRaces} says.
 */
public final class JournalCosts {
  private static final int MILLION = 1_000_000;

  private final Setup setup;
  private final Map<String, Workload> workloads = new HashMap<>();
  private final Map<String, Long> written = new HashMap<>();

  private JournalCosts(Setup setup) {
    this.setup = setup;
  }

  @SuppressWarnings("CatchAndPrintStackTrace") // The last words of a forked JVM.
  public static void main(String[] args) {
    JournalCosts costs = new JournalCosts(new Setup(args).with("shape", Shape.FIRST.name()));
    try (var commands = new BufferedReader(new InputStreamReader(System.in, UTF_8))) {
      for (String command; (command = commands.readLine()) != null; ) {
        System.out.println(costs.run(command.split(" ", -1)));
      }
    } catch (Throwable thrown) {
      thrown.printStackTrace();
    }
    System.exit(1);
  }

  private long run(String[] words) throws InterruptedException, JMException {
    return switch (words[0]) {
      case "plain" -> plain();
      case "restore" -> restore(words[1]);
      default ->
          write(
              words[1],
              Long.parseLong(words[2]),
              Integer.parseInt(words[3]),
              Long.parseLong(words[4]));
    };
  }

  /** The topic is shorter than a million, so it is read twice, and the time scaled. */
  private long plain() {
    Turn[] turns = new Turn[2];
    for (int i = 0; i < turns.length; i++) {
      try (RealConsumer consumer = new RealConsumer(setup.with("kind", "plain"))) {
        turns[i] = consumer.take(MILLION / turns.length);
      }
    }
    return Math.round(Turn.sum(List.of(turns)).nanosEach() * MILLION);
  }

  /** Returns the number of ids. With a pause, each poll is committed. */
  private long write(String namespace, long ids, int pollSize, long pauseMillis)
      throws InterruptedException {
    Workload workload = new Workload(Shape.HEADER, 0);
    var interceptor =
        namespace.equals("camel")
            ? HandWritten.onCamelKafka(Shape.HEADER, MILLION, setup.get("broker"))
            : open(namespace, ids);
    long delivered = 0;
    List<ConsumerRecord<Object, Object>> poll = List.of();
    while (delivered < ids) {
      var next = workload.nextPoll();
      TopicPartition at = next.partitions().iterator().next();
      for (int from = 0; from < Workload.POLL && delivered < ids; from += pollSize) {
        poll = next.records(at).subList(from, from + pollSize);
        delivered +=
            interceptor.onConsume(new ConsumerRecords<>(Map.of(at, poll), Map.of())).count();
        if (pauseMillis > 0) {
          commit(interceptor, poll);
          Thread.sleep(pauseMillis);
        }
      }
    }
    commit(interceptor, poll);
    interceptor.close();
    workloads.put(namespace, workload);
    written.put(namespace, delivered);
    return delivered;
  }

  /** The time of a new consumer's first batch, for which the journal's clients start too. */
  private long restore(String namespace) throws JMException {
    long ids = requireNonNull(written.get(namespace));
    var poll = requireNonNull(workloads.get(namespace)).nextPoll();
    ObjectName cache =
        new ObjectName("io.kafkadedup:type=LocalCache,namespace=" + namespace + ",method=kafka");
    System.gc();
    long start = System.nanoTime();
    var interceptor = open(namespace, ids);
    int delivered = interceptor.onConsume(poll).count();
    long nanos = System.nanoTime() - start;
    Workload.checkDelivered(delivered, Workload.distinctAmong(Workload.POLL));
    long held = (Long) ManagementFactory.getPlatformMBeanServer().getAttribute(cache, "Size");
    // Beside the ids, the cache holds an entry for each epoch that has left the checkpoint.
    Workload.checkDelivered(Math.min(held, ids + delivered), ids + delivered);
    commit(interceptor, poll.records(poll.partitions().iterator().next()));
    interceptor.close();
    written.put(namespace, ids + delivered);
    return nanos;
  }

  private ConsumerInterceptor<Object, Object> open(String namespace, long ids) {
    DedupInterceptor<Object, Object> interceptor = new DedupInterceptor<>();
    interceptor.configure(
        Map.of(
            "bootstrap.servers",
            setup.get("broker"),
            "dedup.unique.key",
            Shape.HEADER.uniqueKey,
            "dedup.cache.method",
            "kafka",
            "dedup.namespace",
            namespace,
            "dedup.cache.max.ids",
            ids + 2 * Workload.POLL));
    return interceptor;
  }

  private static void commit(
      ConsumerInterceptor<Object, Object> interceptor, List<ConsumerRecord<Object, Object>> poll) {
    ConsumerRecord<?, ?> last = poll.get(poll.size() - 1);
    interceptor.onCommit(
        Map.of(
            new TopicPartition(last.topic(), last.partition()),
            new OffsetAndMetadata(last.offset() + 1)));
  }
}
