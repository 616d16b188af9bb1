package io.kafkadedup.it.telemetry;

import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.api.OpenTelemetry;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.TreeMap;

/** Registers a global after its first batch, and prints the total of each counter at the end. */
final class LateGlobalApp {
  private static final Map<String, Long> TOTALS = new TreeMap<>();

  private LateGlobalApp() {}

  public static void main(String[] arguments) {
    try (OpenConsumer consumer = new OpenConsumer(arguments)) {
      consumer.readOneBatch();
      GlobalOpenTelemetry.set((OpenTelemetry) adding(OpenTelemetry.class, ""));
      consumer.readToTheEnd();
    }
    TOTALS.forEach((counter, total) -> System.out.println(counter + " " + total));
  }

  /** Stands in for an SDK of any version: each call returns another of these. */
  private static Object adding(Class<?> type, String counter) {
    return Proxy.newProxyInstance(
        LateGlobalApp.class.getClassLoader(),
        new Class<?>[] {type},
        (proxy, method, arguments) -> {
          Class<?> result = method.getReturnType();
          if (method.getName().equals("add")) {
            TOTALS.merge(counter, (Long) arguments[0], Long::sum);
          } else if (result.isInterface()) {
            boolean names = method.getName().equals("counterBuilder");
            return adding(result, names ? (String) arguments[0] : counter);
          }
          return result == boolean.class ? Boolean.FALSE : null;
        });
  }
}
