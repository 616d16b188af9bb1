package io.kafkadedup.it.benchmarks;

import io.kafkadedup.it.benchmarks.Workload.Shape;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;

/** The heap and direct memory that a full cache holds, and its longest poll on the way there. */
public final class Footprint {
  private Footprint() {}

  static void run() {
    System.out.println("Memory when full");
    for (String subject : List.of("baseline", "camel", "in_memory", "compact")) {
      Benchmarks.fork(Footprint.class, subject, "1000000");
    }
    Benchmarks.fork(Footprint.class, "in_memory", "10000000");
    Benchmarks.fork(Footprint.class, "compact", "10000000");
  }

  public static void main(String[] args) throws InterruptedException {
    int maxIds = Integer.parseInt(args[1]);
    Workload workload = new Workload(0);
    try (Subjects subjects = new Subjects()) {
      try (var warmUp = subjects.make(args[0], Shape.HEADER, Subjects.ROOMY)) {
        workload.nextPolls(Shape.HEADER, 200_000).forEach(warmUp::onConsume);
      }
      workload = new Workload(1);
      long before = memoryInUse();
      try (var subject = subjects.make(args[0], Shape.HEADER, maxIds)) {
        long delivered = 0;
        long longest = 0;
        for (int records = 0; records < maxIds * 3 / 2; records += Workload.POLL) {
          var poll = workload.nextPoll(Shape.HEADER);
          long start = System.nanoTime();
          delivered += subject.onConsume(poll).count();
          longest = Math.max(longest, System.nanoTime() - start);
        }
        workload = null;
        long missed = delivered - Workload.distinctAmong(maxIds * 3 / 2);
        if (!args[0].equals("baseline")) {
          // Caffeine's size policy turns new ids away, so a full baseline misses copies.
          Subjects.checkDelivered(delivered, delivered - missed);
        }
        System.out.printf(
            "  %-20s %9d ids, %5.1f bytes an id, longest poll %.0f ms, %d copies missed%n",
            args[0], maxIds, (memoryInUse() - before) / (double) maxIds, longest / 1e6, missed);
      }
    }
  }

  /** Direct buffers are freed by another thread after a collection, so this waits for calm. */
  private static long memoryInUse() throws InterruptedException {
    long least = Long.MAX_VALUE;
    while (true) {
      System.gc();
      Thread.sleep(200);
      long used =
          ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed()
              + ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                  .mapToLong(BufferPoolMXBean::getMemoryUsed)
                  .sum();
      if (used >= least) {
        return least;
      }
      least = used;
    }
  }
}
