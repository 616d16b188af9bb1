package io.kafkadedup.it.benchmarks;

import com.sun.management.ThreadMXBean;
import io.kafkadedup.it.benchmarks.Workload.Shape;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.ThreadParams;

/** One shot takes the whole workload through a new subject, a thread to a partition. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
public class OnConsume {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  @Param("compact")
  public String subject = "";

  @Param("FIRST")
  public String shape = "";

  /** For each thread. */
  @Param("600000")
  public int records;

  @Param("1000000")
  public int maxIds;

  /** The ids in the cache before the shot. */
  @Param("0")
  public int held;

  private final Subjects subjects = new Subjects();
  private final List<List<ConsumerRecords<Object, Object>>> polls = new ArrayList<>();
  private final List<ConsumerInterceptor<Object, Object>> interceptors = new ArrayList<>();
  private int shots;

  /** What the polling thread allocated. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Allocation {
    public long bytes;
  }

  @Setup(Level.Iteration)
  public void prepare(BenchmarkParams params) {
    Shape form = Shape.valueOf(shape);
    if (held > 0) {
      // Filling takes long, so the cache stays and each shot brings new ids.
      if (interceptors.isEmpty()) {
        interceptors.add(subjects.make(subject, form, maxIds));
        fill(interceptors.get(0), form);
      }
      polls.clear();
      polls.add(new Workload(++shots).nextPolls(form, records));
    } else {
      closeInterceptors();
      // A namespace outlives its consumers for the TTL, which must not keep every shot's cache.
      Map<String, ?> shared =
          Map.of("dedup.namespace", UUID.randomUUID().toString(), "dedup.ttl", "5s");
      for (int thread = 0; thread < params.getThreads(); thread++) {
        interceptors.add(
            params.getThreads() == 1
                ? subjects.make(subject, form, maxIds)
                : subjects.ours(subject, form, shared));
        if (polls.size() == thread) {
          polls.add(new Workload(thread).nextPolls(form, records));
        }
      }
    }
    System.gc();
  }

  private void fill(ConsumerInterceptor<Object, Object> interceptor, Shape form) {
    Workload earlier = new Workload(0);
    for (int ids = 0; ids < held; ) {
      ids += interceptor.onConsume(earlier.nextPoll(form)).count();
    }
  }

  @Benchmark
  public void shot(ThreadParams thread, Allocation allocation) {
    ConsumerInterceptor<Object, Object> interceptor = interceptors.get(thread.getThreadIndex());
    long before = THREADS.getCurrentThreadAllocatedBytes();
    long delivered = 0;
    for (ConsumerRecords<Object, Object> poll : polls.get(thread.getThreadIndex())) {
      delivered += interceptor.onConsume(poll).count();
    }
    allocation.bytes = THREADS.getCurrentThreadAllocatedBytes() - before;
    Subjects.checkDelivered(delivered, Workload.distinctAmong(records));
  }

  @TearDown
  public void close() {
    closeInterceptors();
    subjects.close();
  }

  private void closeInterceptors() {
    interceptors.forEach(ConsumerInterceptor::close);
    interceptors.clear();
  }
}
