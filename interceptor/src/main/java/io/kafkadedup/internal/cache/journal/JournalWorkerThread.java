package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.TracingSuppressor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/** A daemon thread that runs the reader's or the writer's task in a loop. */
final class JournalWorkerThread implements JournalClient.JournalWorker {
  private static final long JOIN_TIMEOUT_MS = 5_000;

  private final Thread thread;
  private final long lingerMs;
  private volatile boolean woken;
  private volatile boolean stopped;

  /**
   * Starts the thread.
   *
   * @param loader where Kafka's clients look for the classes that their settings name
   * @param lingerMs how long to let more work collect after a wake-up, like {@code linger.ms}
   */
  JournalWorkerThread(
      String name, ClassLoader loader, long lingerMs, LongSupplier runOnce, Runnable end) {
    this.lingerMs = lingerMs;
    // It must not hold on to the thread-locals of the application's thread.
    thread =
        new Thread(
            null, () -> TracingSuppressor.runUntraced(() -> run(runOnce, end)), name, 0, false);
    thread.setDaemon(true);
    thread.setContextClassLoader(loader);
    thread.start();
  }

  private void run(LongSupplier runOnce, Runnable end) {
    try {
      while (!stopped) {
        woken = false;
        // Only stop() ends the thread. Somebody else's interrupt would make every call fail.
        Thread.interrupted();
        pause(stopped ? 0 : runOnce.getAsLong());
      }
    } finally {
      Thread.interrupted();
      end.run();
    }
  }

  private void pause(long millis) {
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    while (!woken && !stopped && !Thread.interrupted() && end - System.nanoTime() > 0) {
      LockSupport.parkNanos(end - System.nanoTime());
    }
    if (millis > 0 && lingerMs > 0 && !stopped) {
      try {
        Thread.sleep(lingerMs);
      } catch (InterruptedException expected) {
        // The loop checks whether it came from stop().
      }
    }
  }

  @Override
  public void wake() {
    if (!woken) {
      woken = true;
      LockSupport.unpark(thread);
    }
  }

  @Override
  public void stop() {
    stopped = true;
    thread.interrupt();
    try {
      thread.join(JOIN_TIMEOUT_MS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
