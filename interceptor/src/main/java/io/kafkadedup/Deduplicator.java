package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.once.CacheUnavailableException;
import io.kafkadedup.internal.once.LeaseOperation;
import io.kafkadedup.internal.once.LeaseStore;
import io.kafkadedup.internal.once.LeaseValue;
import io.kafkadedup.internal.wiring.DedupRuntime;
import io.kafkadedup.internal.wiring.DeduplicatorSettings;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs an action once for each id, however often and by whatever transport the id arrives.
 *
 * <pre>{@code
 * Deduplicator deduplicator = Deduplicator.create(Map.of("ttl", "24h"));
 * deduplicator.once(order.id(), () -> mailer.confirm(order));
 * }</pre>
 *
 * <p>An id is remembered only after its action has succeeded. While the action runs, the caller
 * holds a lease on the id, which is renewed in the background. If the caller dies, the id is free
 * when the lease ends. So <b>a crash between the action's success and the recording of it repeats
 * the action</b>, and so can a pause or an outage of the cache that outlasts the lease.
 *
 * <p>An id is text, bytes, a whole number, a UUID, or a list or map of those, compared by content:
 * {@code 42} and {@code "42"} are one id. Every method throws {@link IllegalArgumentException} for
 * an id that is null or empty, holds U+FFFD, or may have been rounded. These ids never match the
 * interceptor's, even in one namespace.
 *
 * <p>Instances are thread-safe, and meant to be kept.
 */
public final class Deduplicator implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Deduplicator.class);

  private final LeaseStore leases;

  Deduplicator(DedupRuntime runtime, Map<String, ?> settings, LongSupplier clock) {
    leases = runtime.openLeaseStore(DeduplicatorSettings.read(settings), clock);
  }

  /**
   * Makes a deduplicator from the settings {@code cache.method}, {@code namespace}, {@code ttl},
   * {@code cache.max.ids}, {@code enable.cache.clear}, {@code clear.cache.ms}, {@code retry.*},
   * {@code redis.*} and {@code opentelemetry}, all optional and without a prefix. Deduplicators
   * with the same cache and namespace share ids. Redis need not be up.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is bad or does not apply
   */
  public static Deduplicator create(Map<String, ?> settings) {
    return new Deduplicator(DedupRuntime.jvm(), settings, System::currentTimeMillis);
  }

  /** {@link #once(Object, Options, Action)} with the default options. */
  public <E extends Exception> boolean once(Object id, Action<E> action) throws E {
    return once(id, Options.defaults(), action);
  }

  /**
   * Runs the action on this thread, unless the id is done. If another caller is running it, waits
   * for the end, and takes over if that is a failure. A normal return always means that the action
   * has succeeded, here or elsewhere, or that the id was marked as done.
   *
   * @return true if the action ran in this call, false if the id was done already
   * @throws E what the action threw; the id is then free again
   * @throws InProgressException if the wait is over or interrupted, and the action has not run here
   * @throws CacheException if the cache stays down; it tells whether the action ran
   */
  public <E extends Exception> boolean once(Object id, Options options, Action<E> action) throws E {
    requireNonNull(action, "action");
    Computation<byte[], E> withoutResult =
        () -> {
          action.run();
          return null;
        };
    return once(id, options, Keep.bytes(), withoutResult).ran();
  }

  /** {@link #once(Object, Options, Keep, Computation)} with the default options. */
  public <T, E extends Exception> Result<T> once(Object id, Keep<T> keep, Computation<T, E> action)
      throws E {
    return once(id, Options.defaults(), keep, action);
  }

  /**
   * Like {@link #once(Object, Options, Action)}, and keeps the action's result for later callers. A
   * result that is not kept still leaves the id done.
   */
  public <T, E extends Exception> Result<T> once(
      Object id, Options options, Keep<T> keep, Computation<T, E> action) throws E {
    requireNonNull(keep, "keep");
    requireNonNull(action, "action");
    try (LeaseOperation operation = leases.begin(id)) {
      LeaseValue other =
          unlessLeased(callCache(() -> operation.claim(options.lease, options.wait)));
      if (other != null) {
        byte[] kept = other.result();
        return new Result<>(false, kept == null ? null : keep.decoder.apply(kept));
      }
      T value = runOrFree(operation, action);
      try {
        operation.succeed(keep.encode(value), options.ttl);
      } catch (CacheUnavailableException e) {
        throw new CacheException("The action ran, but that was not recorded", true, value, e);
      }
      return new Result<>(true, value);
    }
  }

  /**
   * Looks an id up, and changes nothing.
   *
   * @throws CacheException if the cache stays down
   */
  public Status status(Object id) {
    try (LeaseOperation operation = leases.begin(id)) {
      LeaseValue value = callCache(operation::read);
      if (value != null && value.isLease()) {
        return Status.IN_PROGRESS;
      }
      return value != null && value.isDone() ? Status.DONE : Status.FREE;
    }
  }

  /**
   * Marks an id as done for the configured {@code ttl}, without running anything.
   *
   * @return false if it was done already; it then keeps its expiry and its result
   * @throws InProgressException if its action is running
   * @throws CacheException if the cache stays down
   */
  public boolean markDone(Object id) {
    return markDone(id, Options.defaults());
  }

  /** Like {@link #markDone(Object)}, for the given time. */
  public boolean markDone(Object id, Duration ttl) {
    return markDone(id, Options.defaults().withTtl(ttl));
  }

  private boolean markDone(Object id, Options options) {
    try (LeaseOperation operation = leases.begin(id)) {
      return unlessLeased(callCache(() -> operation.markDone(options.ttl))) == null;
    }
  }

  /**
   * Forgets an id and its result, so that its action can run again.
   *
   * @return whether it was done
   * @throws InProgressException if its action is running
   * @throws CacheException if the cache stays down
   */
  public boolean forget(Object id) {
    try (LeaseOperation operation = leases.begin(id)) {
      LeaseValue value = unlessLeased(callCache(operation::forget));
      return value != null && value.isDone();
    }
  }

  /**
   * Makes later calls throw {@link IllegalStateException}, and returns at once. Calls under way end
   * as usual, and the last of them closes the cache.
   */
  @Override
  public void close() {
    leases.close();
  }

  private static <T, E extends Exception> @Nullable T runOrFree(
      LeaseOperation operation, Computation<T, E> action) throws E {
    try {
      return action.run();
    } catch (Throwable failure) {
      try {
        operation.fail();
      } catch (CacheUnavailableException e) {
        failure.addSuppressed(
            new CacheException("The id stays in progress until its lease ends", true, null, e));
      }
      throw failure;
    }
  }

  private static @Nullable LeaseValue callCache(
      Computation<LeaseValue, CacheUnavailableException> call) {
    try {
      return call.run();
    } catch (CacheUnavailableException e) {
      throw new CacheException("No action ran", false, null, e);
    }
  }

  private static @Nullable LeaseValue unlessLeased(@Nullable LeaseValue value) {
    if (value != null && value.isLease()) {
      throw new InProgressException();
    }
    return value;
  }

  /** Work that succeeds by returning, and fails by throwing. */
  @FunctionalInterface
  public interface Action<E extends Exception> {
    void run() throws E;
  }

  /** An action with a result. */
  @FunctionalInterface
  public interface Computation<T, E extends Exception> {
    @Nullable T run() throws E;
  }

  /** What is known of an id. */
  public enum Status {
    /** It was never seen, or has failed, expired or been forgotten. */
    FREE,
    /** A caller holds its lease. */
    IN_PROGRESS,
    /** Its action has succeeded, or it was marked as done. */
    DONE
  }

  /**
   * The times of one call. Immutable. A time that is too short, or longer than 3650 days, is an
   * {@link IllegalArgumentException}.
   */
  public static final class Options {
    private static final Duration MAX_DURATION = Duration.ofDays(3650);
    private static final Options DEFAULTS =
        new Options(null, Duration.ofSeconds(30), Duration.ofMinutes(1));

    private final @Nullable Duration ttl;
    private final Duration lease;
    private final Duration wait;

    private Options(@Nullable Duration ttl, Duration lease, Duration wait) {
      this.ttl = ttl;
      this.lease = lease;
      this.wait = wait;
    }

    /** The configured {@code ttl}, a lease of 30 seconds and a wait of one minute. */
    public static Options defaults() {
      return DEFAULTS;
    }

    /** How long the id and its result are remembered, from the success: at least 1 ms. */
    public Options withTtl(Duration ttl) {
      return new Options(checked("ttl", ttl, 1), lease, wait);
    }

    /**
     * How long a caller that has died can keep the id from others: at least 100 ms. It does not
     * limit how long the action may run.
     */
    public Options withLease(Duration lease) {
      return new Options(ttl, checked("lease", lease, 100), wait);
    }

    /** How long to wait for another caller that is running the action. Zero for not at all. */
    public Options withWait(Duration wait) {
      return new Options(ttl, lease, checked("wait", wait, 0));
    }

    private static Duration checked(String name, Duration time, long minMs) {
      if (time.compareTo(Duration.ofMillis(minMs)) < 0 || time.compareTo(MAX_DURATION) > 0) {
        throw new IllegalArgumentException(
            "Expected a " + name + " from " + minMs + " ms to 3650 days, not " + time);
      }
      return time;
    }
  }

  /**
   * How results are stored, and which. Immutable. A result is not kept if it is null, too large or
   * excluded, or if the predicate or the encoder throws.
   */
  public static final class Keep<T> {
    private static final int DEFAULT_MAX_BYTES = 64 * 1024;

    private final Function<? super T, byte[]> encoder;
    private final Function<byte[], ? extends T> decoder;
    private final int maxBytes;
    private final Predicate<? super T> excluded;

    private Keep(
        Function<? super T, byte[]> encoder,
        Function<byte[], ? extends T> decoder,
        int maxBytes,
        Predicate<? super T> excluded) {
      this.encoder = requireNonNull(encoder, "encoder");
      this.decoder = requireNonNull(decoder, "decoder");
      this.maxBytes = maxBytes;
      this.excluded = excluded;
    }

    /** Keeps results in your own encoding. What the decoder throws reaches the later caller. */
    public static <T> Keep<T> of(
        Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder) {
      return new Keep<>(encoder, decoder, DEFAULT_MAX_BYTES, result -> false);
    }

    /** Keeps text, as UTF-8. */
    public static Keep<String> text() {
      return of(text -> text.getBytes(UTF_8), bytes -> new String(bytes, UTF_8));
    }

    /** Keeps a copy of the bytes. */
    public static Keep<byte[]> bytes() {
      return of(bytes -> bytes, bytes -> bytes);
    }

    /** Keeps only results whose encoding has at most so many bytes. The default is 65,536. */
    public Keep<T> upTo(int maxBytes) {
      if (maxBytes < 0) {
        throw new IllegalArgumentException("Expected a size of 0 or more, not " + maxBytes);
      }
      return new Keep<>(encoder, decoder, maxBytes, excluded);
    }

    /** Also leaves out the results that match. To have the action run again, throw from it. */
    public Keep<T> unless(Predicate<? super T> unwanted) {
      requireNonNull(unwanted, "unwanted");
      return new Keep<>(
          encoder, decoder, maxBytes, result -> excluded.test(result) || unwanted.test(result));
    }

    private byte @Nullable [] encode(@Nullable T result) {
      try {
        byte[] bytes = result == null || excluded.test(result) ? null : encoder.apply(result);
        return bytes == null || bytes.length > maxBytes ? null : bytes;
      } catch (Throwable t) {
        // The action has succeeded, and that must be recorded. The message might quote the result.
        LOG.warn("A result is not kept: its encoder or predicate threw {}", t.getClass().getName());
        return null;
      }
    }
  }

  /** The answer for an id that is now done. */
  public static final class Result<T> {
    private final boolean ran;
    private final @Nullable T value;

    private Result(boolean ran, @Nullable T value) {
      this.ran = ran;
      this.value = value;
    }

    /** Whether the action ran in this call. */
    public boolean ran() {
      return ran;
    }

    /** What the action returned in this call, or else the earlier result, if it was kept. */
    public Optional<T> value() {
      return Optional.ofNullable(value);
    }
  }

  /** Another caller is running the id's action, and may yet fail. Acknowledge nothing. */
  public static final class InProgressException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private InProgressException() {
      super("Another caller is running the action for this id");
    }
  }

  /** The cache kept failing until {@code retry.timeout} was over, or the thread was interrupted. */
  public static final class CacheException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final boolean actionRan;
    private final transient @Nullable Object result;

    private CacheException(
        String consequence,
        boolean actionRan,
        @Nullable Object result,
        CacheUnavailableException down) {
      super(consequence + ", because the cache failed: " + down.getMessage(), down.getCause());
      this.actionRan = actionRan;
      this.result = result;
    }

    /**
     * Whether the action ran in this call. If so, and this is what the call threw, the action has
     * succeeded, and a later call may run it again.
     */
    public boolean actionRan() {
      return actionRan;
    }

    /** What the action returned, if it ran and has a result. */
    public Optional<Object> result() {
      return Optional.ofNullable(result);
    }
  }
}
