package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.cache.journal.JournalClient.JournalWorker;
import io.kafkadedup.internal.cache.journal.JournalClient.RawRecord;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/** Shows a {@link JournalClient} as the interface {@code Log} of release 0.2.0. */
final class Release020Log implements InvocationHandler {
  private static final String LOG = "io.kafkadedup.internal.cache.journal.Log";

  private final JournalClient client;
  private final ClassLoader release;
  private final Class<?> item;

  Release020Log(JournalClient client, ClassLoader release) throws ClassNotFoundException {
    this.client = client;
    this.release = release;
    this.item = release.loadClass(LOG + "$Item");
  }

  Object proxy() throws ClassNotFoundException {
    return Proxy.newProxyInstance(release, new Class<?>[] {release.loadClass(LOG)}, this);
  }

  @Override
  @SuppressWarnings("unchecked")
  public Object invoke(Object proxy, Method method, Object[] arguments)
      throws ReflectiveOperationException {
    try {
      return switch (method.getName()) {
        case "identity" -> client;
        case "startReading" -> worker(client.startReading((LongSupplier) arguments[0]));
        case "startAppending" -> worker(client.startAppending((LongSupplier) arguments[0]));
        case "delayMillis" -> client.maxAppendDelayMs();
        case "slots" -> client.journalPartitionCount((String) arguments[0]);
        case "start" -> client.offsetForTime((Integer) arguments[0], (Long) arguments[1]);
        case "ends" -> client.endOffsets((Set<Integer>) arguments[0]);
        case "read" -> read((Map<Integer, Long>) arguments[0]);
        case "append" -> append((List<?>) arguments[0]);
        case "close" -> null;
        default -> method.invoke(this, arguments);
      };
    } catch (CacheFailure failure) {
      throw (RuntimeException)
          release
              .loadClass(CacheFailure.class.getName())
              .getConstructor(String.class, String.class, Throwable.class)
              .newInstance(CacheFailure.kindOf(failure), failure.getMessage(), null);
    }
  }

  private Object worker(JournalWorker worker) throws ClassNotFoundException {
    return Proxy.newProxyInstance(
        release,
        new Class<?>[] {release.loadClass(LOG + "$Worker")},
        (proxy, method, none) -> JournalWorker.class.getMethod(method.getName()).invoke(worker));
  }

  private List<Object> read(Map<Integer, Long> positions) throws ReflectiveOperationException {
    Constructor<?> newItem = item.getDeclaredConstructors()[0];
    newItem.setAccessible(true);
    List<Object> items = new ArrayList<>();
    for (RawRecord record : client.read(positions)) {
      items.add(
          newItem.newInstance(record.journalPartition, record.offset, record.key, record.value));
    }
    return items;
  }

  private Object append(List<?> items) throws ReflectiveOperationException {
    for (Object each : items) {
      var unused =
          client.append(
              new RawRecord(
                  (Integer) get(each, "slot"),
                  -1,
                  (byte[]) get(each, "key"),
                  (byte[]) get(each, "value")));
    }

    return null;
  }

  private Object get(Object from, String name) throws ReflectiveOperationException {
    Field field = item.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(from);
  }
}
