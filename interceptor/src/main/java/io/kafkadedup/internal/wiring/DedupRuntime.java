package io.kafkadedup.internal.wiring;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.SharedRegistry;
import io.kafkadedup.internal.cache.ByteCache;
import io.kafkadedup.internal.cache.CaffeineTable;
import io.kafkadedup.internal.cache.CustomCacheAdapter;
import io.kafkadedup.internal.cache.IdCacheStore;
import io.kafkadedup.internal.cache.KeyCodec;
import io.kafkadedup.internal.cache.LocalStore;
import io.kafkadedup.internal.cache.LocalStoreRegistry;
import io.kafkadedup.internal.cache.LocationCodec;
import io.kafkadedup.internal.cache.MemoryBudget;
import io.kafkadedup.internal.cache.StoreHandle;
import io.kafkadedup.internal.cache.compact.CompactTable;
import io.kafkadedup.internal.cache.compact.DirectMemoryBudget;
import io.kafkadedup.internal.cache.journal.JournalClient.JournalClientFactory;
import io.kafkadedup.internal.cache.journal.JournalRegistry;
import io.kafkadedup.internal.cache.redis.RedisConnectionRegistry;
import io.kafkadedup.internal.config.CacheMethod;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.guard.OnceGuard;
import io.kafkadedup.internal.hint.UnmatchedTopicWarner;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.once.BatchLeaseClient;
import io.kafkadedup.internal.once.LeaseCacheRegistry;
import io.kafkadedup.internal.once.LeaseStore;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.pipeline.RebalanceDetectorRegistry;
import io.kafkadedup.internal.pipeline.TopicResolver;
import io.kafkadedup.internal.report.jmx.MBeanRegistry;
import io.kafkadedup.internal.report.micrometer.SharedMeterRegistry;
import io.kafkadedup.internal.report.otel.CacheSizeGauges;
import io.kafkadedup.internal.rule.JvmRuleState;
import java.util.Random;
import java.util.UUID;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * All the state that the library keeps for a whole JVM, and the place where an entry point's parts
 * are put together. No other class has static state that changes, except {@code
 * TypeAdapterRegistry}'s cache of how to read each class.
 *
 * <p>Kafka and Connect create interceptors and transforms by reflection, so those can share a cache
 * or a connection only through a static instance, {@link #jvm}. A test creates a runtime of its
 * own, which is like a freshly started process. Thread-safe.
 */
public final class DedupRuntime {
  private static final DedupRuntime JVM = new DedupRuntime();

  // Memory and caches.
  private final MemoryBudget memoryBudget = new MemoryBudget();
  private final DirectMemoryBudget directMemory = new DirectMemoryBudget();
  private final LocalStoreRegistry localStores = new LocalStoreRegistry();
  private final LeaseCacheRegistry leaseCaches = new LeaseCacheRegistry(memoryBudget);
  private final RedisConnectionRegistry redisConnections = new RedisConnectionRegistry();
  private final JournalRegistry journals;

  // What the consumers need to know of each other.
  private final RebalanceDetectorRegistry rebalanceDetectors = new RebalanceDetectorRegistry();
  private final JvmRuleState ruleState;
  private final SharedRegistry<String, UnmatchedTopicWarner> topicWarners = new SharedRegistry<>();

  // Telemetry. The last two are created on first use, because their libraries may be absent.
  private final MBeanRegistry mbeans = new MBeanRegistry();

  @GuardedBy("this")
  private @Nullable SharedMeterRegistry micrometerMeters;

  @GuardedBy("this")
  private @Nullable CacheSizeGauges otelGauges;

  public DedupRuntime() {
    this(JournalClientFactory.KAFKA, new Random());
  }

  /** A runtime whose journals reach their topics through the given clients. */
  public DedupRuntime(JournalClientFactory journalClients, Random random) {
    ruleState = new JvmRuleState(random);
    journals = new JournalRegistry(journalClients, memoryBudget, directMemory);
  }

  /** The runtime of this JVM, or more exactly of this library's class loader. */
  public static DedupRuntime jvm() {
    return JVM;
  }

  /** Opens the cache and the telemetry of an interceptor or transform. The clock gives epoch ms. */
  public DedupPipeline openPipeline(DedupSettings settings, LongSupplier clock) {
    Fingerprinter.verifyClassPath();
    String namespace = namespaceOf(settings);
    TopicResolver topics = new TopicResolver(settings, namespace, topicWarners, clock);
    StoreHandle store = openStore(settings, namespace, clock);
    DedupListener listener = null;
    try {
      listener = new ListenerFactory(this, settings, store.stats(), clock).forRecords();
      return new DedupPipeline(
          settings, topics, store, listener, rebalanceDetectors, ruleState, clock);
    } catch (RuntimeException | Error e) {
      closeIfOpened(listener);
      store.close();
      throw e;
    }
  }

  /** Opens the cache and the telemetry of a {@code Deduplicator}. The clock gives epoch ms. */
  public LeaseStore openLeaseStore(DedupSettings settings, LongSupplier clock) {
    ByteCache cache = openLeaseCache(settings, clock);
    DedupListener listener = null;
    try {
      listener = new ListenerFactory(this, settings, cache.stats(), clock).forOnce();
      return new LeaseStore(settings, namespaceOf(settings), cache, listener, clock);
    } catch (RuntimeException | Error e) {
      closeIfOpened(listener);
      cache.close();
      throw e;
    }
  }

  /** Opens the cache and the telemetry of one consumer thread under {@code once=true}. */
  public OnceGuard openGuard(
      DedupSettings settings,
      BiPredicate<String, String> isRetryTopicOf,
      BooleanSupplier isStopping,
      LongSupplier clock) {
    Fingerprinter.verifyClassPath();
    String namespace = namespaceOf(settings);
    TopicResolver topics = new TopicResolver(settings, namespace, topicWarners, clock);
    ByteCache cache = openLeaseCache(settings, clock);
    DedupListener listener = null;
    try {
      listener = new ListenerFactory(this, settings, cache.stats(), clock).forRecords();
      LeaseStore store = new LeaseStore(settings, namespace, cache, listener, clock);
      BatchLeaseClient client =
          new BatchLeaseClient(store, settings.retry(), settings.onceLease(), isStopping);
      return new OnceGuard(settings, topics, client, listener, isRetryTopicOf, isStopping, clock);
    } catch (RuntimeException | Error e) {
      closeIfOpened(listener);
      cache.close();
      throw e;
    }
  }

  private ByteCache openLeaseCache(DedupSettings settings, LongSupplier clock) {
    return settings.cache().method() == CacheMethod.IN_MEMORY
        ? leaseCaches.open(settings, clock)
        : openExternalCache(settings);
  }

  /** After a failed start-up. A listener's MBeans would otherwise pin this class loader. */
  private static void closeIfOpened(@Nullable DedupListener listener) {
    if (listener != null) {
      listener.close();
    }
  }

  /** Opens the store that {@code cache.method} names. */
  public StoreHandle openStore(DedupSettings settings, String namespace, LongSupplier clock) {
    switch (settings.cache().method()) {
      case IN_MEMORY:
        return localStores.open(
            settings,
            () ->
                new LocalStore<>(
                    new CaffeineTable(), CaffeineTable.BYTES_PER_ID, memoryBudget, clock),
            clock);
      case COMPACT:
        return localStores.open(
            settings,
            () -> CompactTable.newStore(settings, memoryBudget, directMemory, clock),
            clock);
      case KAFKA:
        return journals.open(settings, clock);
      default:
        return new IdCacheStore(
            openExternalCache(settings),
            new KeyCodec(namespace),
            new LocationCodec(settings.scope()),
            clock);
    }
  }

  private ByteCache openExternalCache(DedupSettings settings) {
    return settings.cache().method() == CacheMethod.REDIS
        ? redisConnections.openCache(settings)
        : new CustomCacheAdapter(settings.newCustomCache());
  }

  /** Without a namespace, a random one keeps this user's ids apart from everybody else's. */
  private static String namespaceOf(DedupSettings settings) {
    String namespace = settings.namespace();
    return namespace == null ? UUID.randomUUID().toString() : namespace;
  }

  public RedisConnectionRegistry redisConnections() {
    return redisConnections;
  }

  public JournalRegistry journals() {
    return journals;
  }

  MBeanRegistry mbeans() {
    return mbeans;
  }

  synchronized SharedMeterRegistry micrometerMeters() {
    if (micrometerMeters == null) {
      micrometerMeters = new SharedMeterRegistry();
    }
    return micrometerMeters;
  }

  synchronized CacheSizeGauges otelGauges() {
    if (otelGauges == null) {
      otelGauges = new CacheSizeGauges();
    }
    return otelGauges;
  }
}
