package io.kafkadedup.it.benchmarks;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.it.benchmarks.Workload.Shape;
import io.kafkadedup.it.support.Broker;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * A consumer that reads the workload from a real broker and does nothing with it. Each subject has
 * a JVM, in which its passes alternate with those of a plain consumer, so that both meet the same
 * machine.
 */
public final class RealConsumer {
  private static final int PARTITIONS = 3;

  private RealConsumer() {}

  @SuppressWarnings("FutureReturnValueIgnored") // Each pass counts the records.
  static void run() {
    System.out.println("A consumer on a real broker, id: FIRST");
    try (Broker broker = new Broker()) {
      broker.createTopic(Workload.TOPIC, PARTITIONS, Map.of());
      Map<String, Object> settings =
          Map.of("bootstrap.servers", broker.address(), "batch.size", 262_144, "linger.ms", 50);
      try (var producer =
          new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer())) {
        Workload workload = new Workload(0);
        for (int i = 0; i < Workload.RECORDS; i++) {
          producer.send(
              new ProducerRecord<>(
                  Workload.TOPIC,
                  i % PARTITIONS,
                  null,
                  Workload.json(Shape.FIRST, workload.nextId())));
        }
      }
      for (String subject : List.of("baseline", "camel", "in_memory", "compact", "redis")) {
        Benchmarks.fork(RealConsumer.class, broker.address(), subject);
      }
    }
  }

  public static void main(String[] args) {
    String subject = args[1];
    boolean quick = subject.equals("compact") || subject.equals("in_memory");
    int passes = quick ? 9 : 3;
    double[] plain = new double[passes];
    double[] filtered = new double[passes];
    double[] shares = new double[passes];
    try (Subjects subjects = new Subjects()) {
      for (int pass = quick ? -2 : -1; pass < passes; pass++) {
        int at = Math.max(0, pass);
        plain[at] = read(args[0], Map.of(), Workload.RECORDS);
        Map<String, Object> settings =
            Map.of(
                "interceptor.classes",
                Through.class.getName(),
                "subject",
                subjects.make(subject, Shape.FIRST, Subjects.ROOMY));
        filtered[at] = read(args[0], settings, Workload.distinctAmong(Workload.RECORDS));
        shares[at] = filtered[at] / plain[at];
      }
    }
    System.out.printf(
        "  %-20s %9.0f records a second, %3.0f%% of a plain consumer's %.0f%n",
        subject, median(filtered), 100 * median(shares), median(plain));
  }

  /** Returns the records fetched in a second. */
  private static double read(String address, Map<String, Object> extra, int expected) {
    Map<String, Object> settings = new HashMap<>(extra);
    settings.put("bootstrap.servers", address);
    settings.put("key.deserializer", ByteArrayDeserializer.class);
    settings.put("value.deserializer", ByteArrayDeserializer.class);
    List<TopicPartition> partitions =
        IntStream.range(0, PARTITIONS)
            .mapToObj(p -> new TopicPartition(Workload.TOPIC, p))
            .toList();
    try (var consumer = new KafkaConsumer<byte[], byte[]>(settings)) {
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      LongSupplier fetched = () -> partitions.stream().mapToLong(consumer::position).sum();
      Subjects.checkDelivered(fetched.getAsLong(), 0);
      System.gc();
      long start = System.nanoTime();
      long delivered = 0;
      while (delivered < expected || fetched.getAsLong() < Workload.RECORDS) {
        long before = delivered;
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofSeconds(10))) {
          delivered += record.value().length > 0 ? 1 : 0;
        }
        if (delivered == before && fetched.getAsLong() == Workload.RECORDS) {
          break;
        }
      }
      double rate = Workload.RECORDS * 1e9 / (System.nanoTime() - start);
      Subjects.checkDelivered(delivered, expected);
      return rate;
    }
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }

  /** Lets Kafka call a subject that is already made. */
  public static final class Through implements ConsumerInterceptor<Object, Object> {
    private @Nullable ConsumerInterceptor<Object, Object> subject;

    @Override
    @SuppressWarnings("unchecked")
    public void configure(Map<String, ?> settings) {
      subject = (ConsumerInterceptor<Object, Object>) settings.get("subject");
    }

    @Override
    public ConsumerRecords<Object, Object> onConsume(ConsumerRecords<Object, Object> records) {
      return requireNonNull(subject).onConsume(records);
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

    @Override
    public void close() {
      requireNonNull(subject).close();
    }
  }
}
