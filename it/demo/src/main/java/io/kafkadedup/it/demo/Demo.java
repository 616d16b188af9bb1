package io.kafkadedup.it.demo;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.OtlpReceiver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What {@code it/demo.sh} runs. It exits with 1 if a record was lost, and 2 for bad input. */
public final class Demo {
  private static final String ROW = "%-22s %9s %9s %9s %9s %9s%n";

  private Demo() {}

  public static void main(String[] arguments) {
    int status = 1;
    try {
      Input input = arguments.length == 0 ? Input.orders() : Input.file(arguments[0], arguments[1]);
      status = run(input) ? 0 : 1;
    } catch (BadInputException e) {
      System.err.println("demo: " + e.getMessage());
      status = 2;
    } catch (RuntimeException | Error e) {
      if (!isStopping()) {
        e.printStackTrace();
      }
    }
    System.exit(status);
  }

  private static boolean run(Input input) {
    System.out.println("Starting a Kafka broker ...");
    List<Reading> readings = new ArrayList<>();
    try (Broker broker = new Broker();
        OtlpReceiver collector = new OtlpReceiver()) {
      System.out.println("Sending " + input.describe() + " ...");
      Topic topic = new Topic(broker, input);
      readings.add(topic.read(Setup.plain()));
      readings.add(topic.read(Setup.interceptor(input.key())));
      Map<String, String> export = Map.of("OTEL_EXPORTER_OTLP_ENDPOINT", collector.endpoint());
      readings.add(topic.read(Setup.agent(input.key(), export)));
      Exported.print(collector);
      readings.add(Crash.read(broker, input));
      readings.add(topic.readSlowly(Setup.once(input.key())));
      System.out.println("\nStopping the broker ...\n");
    }
    print(readings);
    return readings.stream().allMatch(reading -> reading.lost() == 0);
  }

  private static void print(List<Reading> readings) {
    System.out.printf(ROW, "", "sent", "delivered", "dropped", "lost", "repeated");
    for (Reading r : readings) {
      System.out.printf(
          ROW, r.name(), r.sent(), r.delivered(), r.dropped(), r.lost(), r.repeated());
    }
    System.out.println("\nlost: ids, and records without one, that the application never handled");
    System.out.println("repeated: times that it handled one again");
  }

  /** After Ctrl-C the reader is killed, and that is no failure to report. */
  private static boolean isStopping() {
    try {
      Runtime.getRuntime().removeShutdownHook(new Thread(() -> {}));
      return false;
    } catch (IllegalStateException e) {
      return true;
    }
  }
}
