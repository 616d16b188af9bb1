package io.kafkadedup.it.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Broker;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.Consumer;

/** Orders that are read with a journal. Until it is closed, it keeps what this JVM logs. */
final class Journaled implements AutoCloseable {
  final Orders orders;
  final JournalTopic journal;
  private final PrintStream standardError = System.err;
  private final ByteArrayOutputStream log = new ByteArrayOutputStream();

  Journaled(Broker broker, int partitions) {
    orders = new Orders(broker, broker.newTopic(partitions), Broker.unique("group"));
    journal = new JournalTopic(orders);
    System.setErr(new PrintStream(log, true, UTF_8));
  }

  Consumer<String, String> subscribe(String... extra) {
    return orders.subscribe(
        Stream.concat(Stream.of("dedup.cache.method=kafka"), Stream.of(extra))
            .toArray(String[]::new));
  }

  /** A consumer's whole life: it reads to the end, commits and closes. */
  List<String> read(String... extra) {
    try (Consumer<String, String> consumer = subscribe(extra)) {
      List<String> delivered = Orders.drain(consumer);
      consumer.commitSync();
      return delivered;
    }
  }

  /** The warnings of kafka-dedup about this group. */
  List<String> warnings() {
    return log.toString(UTF_8)
        .lines()
        .filter(line -> line.contains("WARN io.kafkadedup") && line.contains(orders.group))
        .toList();
  }

  /** An attribute of the journal's MBean, while a consumer is open. */
  long count(String attribute) throws JMException {
    ObjectName name = new ObjectName("io.kafkadedup:type=Journal,namespace=" + orders.group);
    return (Long) ManagementFactory.getPlatformMBeanServer().getAttribute(name, attribute);
  }

  static List<String> threads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.contains("kafka-dedup-journal"))
        .toList();
  }

  @Override
  public void close() {
    System.setErr(standardError);
    log.toString(UTF_8).lines().filter(l -> l.contains("kafkadedup")).forEach(System.err::println);
  }
}
