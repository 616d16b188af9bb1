package io.kafkadedup.it.relay;

import io.kafkadedup.Deduplicator;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.config.ConfigException;

/** Runs the relay until it is told to stop. It exits with 1 if it gives up, 2 on bad settings. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws InterruptedException {
    if (args.length != 1) {
      System.err.println("Usage: java -jar relay.jar SETTINGS.properties");
      System.exit(2);
    }
    // On SIGTERM, a call under way gets to end and to be recorded.
    CountDownLatch stop = new CountDownLatch(1);
    CompletableFuture<Void> stopped = new CompletableFuture<>();
    Runnable onExit =
        () -> {
          stop.countDown();
          stopped.join();
        };
    Runtime.getRuntime().addShutdownHook(new Thread(onExit));
    int status;
    try {
      status = run(RelaySettings.read(Path.of(args[0])), stop) ? 0 : 1;
    } catch (IOException | ConfigException e) {
      System.err.println("Cannot use " + args[0] + ": " + e);
      status = 2;
    } finally {
      stopped.complete(null);
    }
    System.exit(status);
  }

  private static boolean run(RelaySettings settings, CountDownLatch stop)
      throws InterruptedException {
    try (var deduplicator = Deduplicator.create(settings.deduplicator());
        var consumer = new KafkaConsumer<byte[], byte[]>(settings.consumer());
        var producer = new KafkaProducer<byte[], byte[]>(settings.producer())) {
      return new Relay(settings, deduplicator, consumer, producer, stop).run();
    }
  }
}
