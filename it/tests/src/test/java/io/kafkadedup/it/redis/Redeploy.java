package io.kafkadedup.it.redis;

import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;

/**
 * Does what a servlet container does: loads a jar in a class loader of its own, runs consumers'
 * interceptors on a Redis, and drops it all. Its arguments are the jar and the URI.
 */
final class Redeploy {
  private Redeploy() {}

  public static void main(String[] arguments) throws Exception {
    Set<Thread> before = threads();
    WeakReference<ClassLoader> loader = deploy(Path.of(arguments[0]), arguments[1], before);
    for (int i = 0; i < 600 && (loader.get() != null || !before.containsAll(threads())); i++) {
      System.gc();
      Thread.sleep(50);
    }
    Set<Thread> left = threads();
    left.removeAll(before);
    System.out.println("threads left: " + left);
    System.out.println("loader collected: " + (loader.get() == null));
  }

  private static WeakReference<ClassLoader> deploy(Path jar, String uri, Set<Thread> before)
      throws Exception {
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()})) {
      FutureTask<Void> application = new FutureTask<>(() -> consume(loader, uri, before));
      Thread thread = new Thread(application);
      thread.setContextClassLoader(loader);
      thread.start();
      thread.join();
      application.get();
      return new WeakReference<>(loader);
    }
  }

  private static Void consume(ClassLoader loader, String uri, Set<Thread> before) throws Exception {
    try (ConsumerInterceptor<String, String> last = open(loader, uri, "last")) {
      try (ConsumerInterceptor<String, String> first = open(loader, uri, "first")) {
        System.out.println("first delivered: " + first.onConsume(twoCopies()).count());
      }
      System.out.println("last delivered: " + last.onConsume(twoCopies()).count());
      Set<Thread> ours = threads();
      ours.removeAll(before);
      ours.remove(Thread.currentThread());
      System.out.println("all daemons: " + ours.stream().allMatch(Thread::isDaemon));
      System.out.println(
          "links: " + ours.stream().filter(thread -> thread.getName().contains("-link")).count());
    }
    return null;
  }

  @SuppressWarnings("unchecked")
  private static ConsumerInterceptor<String, String> open(
      ClassLoader loader, String uri, String group) throws ReflectiveOperationException {
    var interceptor =
        (ConsumerInterceptor<String, String>)
            loader.loadClass("io.kafkadedup.DedupInterceptor").getConstructor().newInstance();
    interceptor.configure(
        Map.of(
            "group.id", group,
            "dedup.unique.key", "record:key",
            "dedup.cache.method", "redis",
            "dedup.redis.timeout", "30s",
            "dedup.redis.uri", uri));
    return interceptor;
  }

  private static ConsumerRecords<String, String> twoCopies() {
    List<ConsumerRecord<String, String>> records =
        List.of(
            new ConsumerRecord<>("t", 0, 0, "a", "v"), new ConsumerRecord<>("t", 0, 1, "a", "v"));
    return new ConsumerRecords<>(Map.of(new TopicPartition("t", 0), records), Map.of());
  }

  private static Set<Thread> threads() {
    return new HashSet<>(Thread.getAllStackTraces().keySet());
  }
}
