package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.cache.LocalCacheStats;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.JournalSettings;
import io.kafkadedup.internal.rule.CheckpointUpdate;
import io.kafkadedup.internal.rule.ClaimList;
import io.kafkadedup.internal.rule.ClaimStore;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The open journals of this JVM. Each ends with its last consumer, threads and clients too. */
public final class JournalRegistry {
  /**
   * Under this client setting, the simulation hands over a {@link JournalClient} that it can steer.
   */
  static final String OWN_LOG = "kafka-dedup.log";

  private static final Map<List<Object>, Shared> OPEN = new HashMap<>();

  private JournalRegistry() {}

  /** Does not wait for Kafka. */
  public static Handle open(DedupSettings settings, LongSupplier clock) {
    JournalSettings own = settings.journal();
    JournalClient client = logOf(own, settings.maxTtl());
    List<Object> key = List.of(own.namespace(), settings.maxTtl(), client.identity());
    synchronized (OPEN) {
      Shared shared = OPEN.get(key);
      if (shared == null) {
        shared = new Shared(key, new JournalStore(settings, client, clock));
        OPEN.put(key, shared);
      } else {
        shared.journal.ensureCapacity(settings);
      }
      shared.users++;
      return new Handle(shared, own.restoreTimeout());
    }
  }

  static JournalClient logOf(JournalSettings settings, @Nullable Duration maxTtl) {
    Object given = settings.overrides().get(OWN_LOG);
    return given instanceof JournalClient
        ? (JournalClient) given
        : new KafkaJournalClient(settings, maxTtl);
  }

  private static final class Shared {
    final List<Object> key;
    final JournalStore journal;
    int users;

    Shared(List<Object> key, JournalStore journal) {
      this.key = key;
      this.journal = journal;
    }
  }

  /** One consumer's use of a journal. It is closed once. */
  public static final class Handle implements ClaimStore {
    private final Shared shared;
    private final Duration restoreTimeout;

    private Handle(Shared shared, Duration restoreTimeout) {
      this.shared = shared;
      this.restoreTimeout = restoreTimeout;
    }

    public LocalCacheStats cache() {
      return shared.journal.state;
    }

    @Override
    public Consistency consistency() {
      return Consistency.EVENTUAL;
    }

    @Override
    public void exchange(ClaimList claims, List<CheckpointUpdate> checkpoints) {
      shared.journal.exchange(claims, checkpoints, restoreTimeout);
    }

    @Override
    public boolean forget(long high, int low) {
      throw new UnsupportedOperationException("It takes the id's partition: see JournalIds");
    }

    @Override
    public void close() {
      // Consumers are often closed by a thread that was interrupted to make it stop.
      boolean interrupted = Thread.interrupted();
      try {
        shared.journal.flush();
      } finally {
        if (isLast()) {
          shared.journal.close();
        }
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }

    private boolean isLast() {
      synchronized (OPEN) {
        return --shared.users == 0 && OPEN.remove(shared.key) != null;
      }
    }
  }
}
