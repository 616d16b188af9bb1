package io.kafkadedup.internal.once;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.Backoff;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.cache.CasOperation;
import io.kafkadedup.internal.cache.KeyCodec;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.event.OnceOutcome;
import io.kafkadedup.internal.hint.SecondTypeDetector;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.rule.ExpiryPolicy;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One {@code Deduplicator}'s access to its cache. It starts the {@link LeaseOperation}s, retries
 * their writes, and has their leases renewed. Thread-safe.
 */
public final class LeaseStore implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LeaseStore.class);

  private final SecondTypeDetector idTypes = new SecondTypeDetector();
  final LeaseRenewer renewer = new LeaseRenewer(this::trySwap);

  private final AtomicLong tokens = new AtomicLong(new SecureRandom().nextLong());

  private final DedupSettings settings;
  private final Duration ttl;
  private final LongSupplier clock;
  private final String namespace;
  private final KeyCodec keyCodec;
  private final ByteCache cache;
  private final DedupListener listener;

  @GuardedBy("this")
  private int openOperations;

  @GuardedBy("this")
  private boolean closed;

  /**
   * The store closes the cache and the listener when it is closed. The clock gives epoch millis.
   */
  public LeaseStore(
      DedupSettings settings,
      String namespace,
      ByteCache cache,
      DedupListener listener,
      LongSupplier clock) {
    this.settings = settings;
    this.ttl = settings.topicDefaults().ttl();
    this.namespace = namespace;
    this.keyCodec = new KeyCodec(namespace);
    this.cache = cache;
    this.listener = listener;
    this.clock = clock;
  }

  /** Begins an operation on an id. The cache stays open until the operation is closed. */
  public LeaseOperation begin(Object id) {
    Fingerprinter ids = Fingerprinter.forSuppliedIds(namespace);
    if (!ids.locateSupplied(id)) {
      throw new IllegalArgumentException(
          "Not an id: expected text, bytes, a whole number, a UUID, or a list or map of those. It"
              + " must not be null or empty, or hold U+FFFD.");
    }

    String types = idTypes.check(id);
    if (types != null) {
      LOG.warn(
          "An id does not include its type, and ids in namespace {} come as {}. If two have equal"
              + " fields, the second one's action is skipped. Pass a list of the type's name and the id",
          UserText.printable(namespace),
          UserText.printable(types));
    }
    LeaseOperation operation = new LeaseOperation(this, keyOf(ids.fingerprint()), newToken());

    synchronized (this) {
      if (closed) {
        throw new IllegalStateException("This Deduplicator is closed");
      }
      openOperations++;
    }
    return operation;
  }

  byte[] keyOf(Fingerprint id) {
    return keyCodec.onceKey(id.high, id.low);
  }

  /** They count on from a random number, so no two stores' tokens meet. */
  long newToken() {
    return tokens.incrementAndGet();
  }

  /** Ends an operation. Only those of {@code once} have an outcome to report. */
  void end(@Nullable OnceOutcome outcome) {
    if (outcome != null) {
      listener.onOnceCompleted(outcome);
    }
    synchronized (this) {
      openOperations--;
      releaseIfIdle();
    }
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      releaseIfIdle();
    }
  }

  @GuardedBy("this")
  private void releaseIfIdle() {
    if (closed && openOperations == 0) {
      renewer.close();
      listener.close();
      cache.close();
    }
  }

  /** How long an id that is done now is kept, under the call's own ttl if it has one. */
  long ttlMs(@Nullable Duration own) {
    ExpiryPolicy expiryPolicy =
        new ExpiryPolicy(
            (own == null ? ttl : own).toMillis(),
            settings.cache().clearIntervalMs(),
            ExpiryPolicy.NO_WINDOW);
    return expiryPolicy.ttlMsAt(clock.getAsLong());
  }

  void trySwap(List<CasOperation> writes) {
    long start = System.nanoTime();
    try {
      cache.swap(writes, start);
    } catch (RuntimeException | Error e) {
      listener.onCacheCall(System.nanoTime() - start, e);
      throw e;
    }
    listener.onCacheCall(System.nanoTime() - start, null);
  }

  /**
   * Returns what the key holds instead, or null if the write was made. Each retry needs a new
   * {@link CasOperation}, because a late reply could still change the failed one.
   */
  @Nullable LeaseValue swap(Supplier<CasOperation> write) throws CacheUnavailableException {
    Backoff backoff = settings.retry().backoff(System.nanoTime(), settings.retry().timeout());
    while (true) {
      try {
        CasOperation attempt = write.get();
        trySwap(List.of(attempt));
        byte[] current = attempt.refusedFor();
        return current == null ? null : new LeaseValue(current);
      } catch (RuntimeException e) {
        if (!backoff.pause()) {
          throw new CacheUnavailableException(e);
        }
      }
    }
  }

  /** The configured backoff, but for {@code time} instead of {@code retry.timeout}. */
  Backoff backoffFor(Duration time) {
    return settings.retry().backoff(System.nanoTime(), time);
  }
}
