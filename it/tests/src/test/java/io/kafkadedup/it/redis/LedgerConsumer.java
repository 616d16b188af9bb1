package io.kafkadedup.it.redis;

import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;

/**
 * An application to kill. It handles a record by appending its value, a number, to a file: with its
 * bits flipped if the batch had unchecked records. Each argument is {@code NAME=VALUE}: a consumer
 * setting, or one of these.
 *
 * <ul>
 *   <li>{@code app.ledger}, {@code app.topic}: the file and the topic.
 *   <li>{@code app.partition}: read it to its end and exit. Without it, subscribe and go on.
 *   <li>{@code app.from}: the offset to start at.
 *   <li>{@code app.commit.polls}: the polls from one commit to the next.
 *   <li>{@code app.hang.at}: the offset at which to print {@code hanging}, and hang.
 *   <li>{@code app.outage}: a file. While it exists, every batch fails and is sought back to.
 *   <li>{@code app.pause.ms}: a pause after each batch.
 *   <li>{@code app.namesake.after}: the number of batches after which to create another consumer
 *       with the same client id and no interceptor. That one stays idle.
 * </ul>
 *
 * <p>It prints {@code ready}, and starts on a byte of input. A second byte, or the end of the
 * input, makes it leave in good order.
 */
final class LedgerConsumer {
  private final Map<String, Object> settings = new HashMap<>();
  private final Set<String> printed = new HashSet<>();
  private final List<KafkaConsumer<?, ?>> namesakes = new ArrayList<>();
  private volatile boolean leaving;

  private LedgerConsumer(String[] arguments) {
    for (String argument : arguments) {
      String[] pair = argument.split("=", 2);
      settings.put(pair[0], pair[1]);
    }
  }

  public static void main(String[] arguments) throws Exception {
    new LedgerConsumer(arguments).run();
  }

  private void run() throws IOException, InterruptedException, JMException {
    try (var consumer = new KafkaConsumer<String, String>(settings);
        var ledger = new FileOutputStream((String) settings.get("app.ledger"))) {
      String topic = (String) settings.get("app.topic");
      TopicPartition only = new TopicPartition(topic, (int) number("app.partition", -1));
      long end = only.partition() < 0 ? -1 : assign(consumer, only);
      if (end < 0) {
        consumer.subscribe(List.of(topic));
      }
      awaitStart();
      long batches = 0;
      for (long polls = 1; !leaving && (end < 0 || consumer.position(only) < end); ) {
        if (batches == number("app.namesake.after", -1) && namesakes.isEmpty()) {
          createNamesake();
        }
        long before = end < 0 ? -1 : consumer.position(only);
        long unchecked = unchecked();
        ConsumerRecords<String, String> batch = consumer.poll(Duration.ofMillis(200));
        boolean checked = unchecked() == unchecked;
        batches += batch.isEmpty() ? 0 : 1;
        printOnce(
            "has "
                + consumer.assignment().stream().map(TopicPartition::partition).sorted().toList());
        if (Files.exists(Path.of((String) settings.get("app.outage")))) {
          fail(consumer, batch);
        } else {
          for (ConsumerRecord<String, String> record : batch) {
            handle(record, checked, ledger);
          }
        }
        Thread.sleep(number("app.pause.ms", 0));
        boolean moved = end < 0 || consumer.position(only) > before;
        if (moved && polls++ % number("app.commit.polls", 1) == 0) {
          commit(consumer);
        }
      }
      commit(consumer);
    } finally {
      namesakes.forEach(KafkaConsumer::close);
    }
  }

  private void createNamesake() {
    Map<String, Object> plain = new HashMap<>(settings);
    plain.remove("interceptor.classes");
    namesakes.add(new KafkaConsumer<>(plain));
    System.out.println("has a namesake");
  }

  private void fail(KafkaConsumer<?, ?> consumer, ConsumerRecords<?, ?> batch) {
    for (TopicPartition partition : batch.partitions()) {
      consumer.seek(partition, batch.records(partition).get(0).offset());
      printOnce("failed in " + partition.partition());
    }
  }

  private void printOnce(String line) {
    if (printed.add(line)) {
      System.out.println(line);
    }
  }

  /** Returns the partition's end. */
  private long assign(KafkaConsumer<?, ?> consumer, TopicPartition partition) {
    consumer.assign(List.of(partition));
    if (settings.containsKey("app.from")) {
      consumer.seek(partition, number("app.from", 0));
    }
    return consumer.endOffsets(List.of(partition)).get(partition);
  }

  private void awaitStart() throws IOException {
    System.out.println("ready");
    leaving = System.in.read() < 0;
    Thread watcher = new Thread(this::awaitLeave);
    watcher.setDaemon(true);
    watcher.start();
  }

  private void awaitLeave() {
    try {
      System.in.read();
    } catch (IOException expected) {
      // As good as the end of the input.
    }
    leaving = true;
  }

  private void handle(
      ConsumerRecord<String, String> record, boolean checked, FileOutputStream ledger)
      throws IOException, InterruptedException {
    if (record.offset() == number("app.hang.at", -1)) {
      System.out.println("hanging");
      while (!leaving) {
        Thread.sleep(100);
      }
    }
    int number = Integer.parseInt(record.value());
    // One unbuffered write, which a SIGKILL neither tears nor takes back.
    ledger.write(ByteBuffer.allocate(4).putInt(checked ? number : ~number).array());
  }

  private static long unchecked() throws JMException {
    MBeanServer beans = ManagementFactory.getPlatformMBeanServer();
    long count = 0;
    for (ObjectName topic : beans.queryNames(new ObjectName("io.kafkadedup:type=Topic,*"), null)) {
      count += (Long) beans.getAttribute(topic, "Unchecked");
    }
    return count;
  }

  private static void commit(KafkaConsumer<?, ?> consumer) {
    try {
      consumer.commitSync();
    } catch (CommitFailedException | RebalanceInProgressException expected) {
      // The partitions' next owner reads the batch again.
    }
  }

  private long number(String name, long fallback) {
    return settings.containsKey(name) ? Long.parseLong((String) settings.get(name)) : fallback;
  }
}
