package io.kafkadedup.it.relay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.kafkadedup.Deduplicator;
import io.kafkadedup.Deduplicator.CacheException;
import io.kafkadedup.Deduplicator.InProgressException;
import io.kafkadedup.Deduplicator.Options;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes each message's call once, and only then commits it. A poll brings one message. */
final class Relay {
  private static final Logger LOG = LoggerFactory.getLogger(Relay.class);
  private static final Options OPTIONS = Options.defaults().withWait(Duration.ofSeconds(5));

  private final RelaySettings settings;
  private final Deduplicator deduplicator;
  private final Consumer<byte[], byte[]> consumer;
  private final Producer<byte[], byte[]> producer;
  private final CountDownLatch stop;
  private final Caller caller;

  Relay(
      RelaySettings settings,
      Deduplicator deduplicator,
      Consumer<byte[], byte[]> consumer,
      Producer<byte[], byte[]> producer,
      CountDownLatch stop) {
    this.settings = settings;
    this.deduplicator = deduplicator;
    this.consumer = consumer;
    this.producer = producer;
    this.stop = stop;
    this.caller = new Caller(settings, stop);
  }

  /** Returns true when told to stop, false at a message that it can neither relay nor set aside. */
  boolean run() throws InterruptedException {
    consumer.subscribe(List.of(settings.topic()));
    while (stop.getCount() > 0) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(200))) {
        TopicPartition partition = new TopicPartition(record.topic(), record.partition());
        try {
          handle(record);
          consumer.commitSync(Map.of(partition, new OffsetAndMetadata(record.offset() + 1)));
        } catch (InProgressException | CacheException e) {
          LOG.warn("{} has to wait. {}", place(record), e.getMessage());
          consumer.seek(partition, record.offset());
          if (stop.await(1, SECONDS)) {
            return true;
          }
        } catch (CommitFailedException | RebalanceInProgressException | TimeoutException e) {
          LOG.warn("{} is not committed; whoever reads it again will find it done", place(record));
        } catch (Undeliverable e) {
          LOG.error("Stopping at {}, which is not committed: {}", place(record), e.reason);
          return false;
        } catch (Caller.Stopped e) {
          return true;
        }
      }
    }
    return true;
  }

  private void handle(ConsumerRecord<byte[], byte[]> record)
      throws Undeliverable, InterruptedException {
    Message message;
    try {
      message = Message.parse(record, settings);
    } catch (Undeliverable e) {
      setAside(record, e.reason);
      return;
    }
    if (message == null) {
      LOG.info("{} is ignored: its type is not http", place(record));
      return;
    }
    try {
      boolean ran = deduplicator.once(message.id(), OPTIONS, () -> caller.call(message.request()));
      LOG.info("{} {}", place(record), ran ? "is relayed" : "was relayed before");
    } catch (CacheException e) {
      if (!e.actionRan()) {
        throw e;
      }
      LOG.warn("{} is relayed, and a copy would be too. {}", place(record), e.getMessage());
    } catch (Undeliverable e) {
      if (!settings.setsFailedCallsAside()) {
        throw new Undeliverable(e.reason + ". Start again to retry, or set on.give.up=reject");
      }
      setAside(record, e.reason);
    }
  }

  private void setAside(ConsumerRecord<byte[], byte[]> record, String reason)
      throws Undeliverable, InterruptedException {
    String topic = settings.rejectedTopic();
    var copy = new ProducerRecord<>(topic, null, record.key(), record.value(), record.headers());
    copy.headers().add("relay-rejected", reason.getBytes(UTF_8));
    try {
      producer.send(copy).get();
    } catch (ExecutionException e) {
      throw new Undeliverable(
          "%s, and %s does not take it (%s)".formatted(reason, topic, e.getCause()));
    }
    LOG.error("{} is moved to {}: {}", place(record), topic, reason);
  }

  private static String place(ConsumerRecord<?, ?> record) {
    return record.topic() + "-" + record.partition() + "@" + record.offset();
  }
}
