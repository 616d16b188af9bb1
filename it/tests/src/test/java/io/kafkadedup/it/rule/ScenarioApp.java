package io.kafkadedup.it.rule;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClient;

/**
 * Runs the {@link Scenarios}, several at a time, with whichever kafka-clients is on the class path.
 * The arguments are the broker's address, Redis's URI, a {@link Protocol}, and the caches.
 *
 * <p>Each run has a thread of its name, and ends by printing {@code NAME ended well} or {@code NAME
 * ended badly}.
 */
final class ScenarioApp {
  private static final int THREADS = 4;

  private ScenarioApp() {}

  /** One scenario on one cache. */
  record Run(Method scenario, String cache) {
    String name() {
      return scenario.getName() + "/" + cache;
    }
  }

  static List<Run> runs(Protocol protocol, List<String> caches) {
    return Stream.of(Scenarios.class.getDeclaredMethods())
        .filter(method -> method.isAnnotationPresent(Scenario.class))
        .filter(
            method -> List.of(method.getAnnotation(Scenario.class).protocols()).contains(protocol))
        .sorted(Comparator.comparing(Method::getName))
        .flatMap(
            method ->
                Stream.of(method.getAnnotation(Scenario.class).caches())
                    .filter(caches::contains)
                    .map(cache -> new Run(method, cache)))
        .toList();
  }

  public static void main(String[] arguments) {
    String address = arguments[0];
    Protocol protocol = Protocol.valueOf(arguments[2]);
    AdminClient admin = AdminClient.create(Map.<String, Object>of("bootstrap.servers", address));
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    for (Run run : runs(protocol, List.of(arguments).subList(3, arguments.length))) {
      threads.execute(
          () -> play(run, new Group(admin, address, arguments[1], protocol, run.cache())));
    }
    threads.shutdown();
  }

  private static void play(Run run, Group group) {
    Thread.currentThread().setName(run.name());
    try (group) {
      run.scenario().invoke(new Scenarios(group));
    } catch (ReflectiveOperationException | RuntimeException e) {
      Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
      String prefix = "[" + run.name() + "] ";
      Stream.concat(String.valueOf(cause).lines(), Stream.of(cause.getStackTrace()))
          .forEach(line -> System.out.println(prefix + line));
      System.out.println(run.name() + " ended badly");
      return;
    }
    System.out.println(run.name() + " ended well");
  }
}
