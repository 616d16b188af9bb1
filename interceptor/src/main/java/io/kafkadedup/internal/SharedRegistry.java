package io.kafkadedup.internal;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * Counts the users of objects that several consumers in a JVM share, such as a cache or a
 * connection. The first {@link #acquire} of a key creates the object. After the last {@link
 * SharedReference#release} it is removed, unless its {@link Lifecycle} lets it linger for a later
 * user. Thread-safe.
 */
public final class SharedRegistry<K, V> {
  /**
   * Hooks for the objects of a registry. They run under its lock, and may take a cache's lock or
   * the memory budget's. So never acquire or release while holding one of those.
   */
  public interface Lifecycle<V> {
    /** The object gets a user and had none. If this throws, it is not acquired. */
    default void onFirstUse(V value) {}

    /** The object's last user has released it. */
    default void onIdle(V value) {}

    /** Whether an object without users should still be kept. */
    default boolean lingers(V value) {
      return false;
    }

    /** The object has left the registry for good. */
    default void onRemove(V value) {}
  }

  /** One user's hold on a shared object. */
  public interface SharedReference<V> {
    V get();

    /**
     * Gives up the hold, and returns whether this was the last user. That caller can do a slow
     * clean-up outside the registry's lock. Calling it again does nothing, and returns false.
     */
    boolean release();
  }

  private final Lifecycle<V> lifecycle;
  private final int maxIdle;

  @GuardedBy("this")
  private final Map<K, V> values = new HashMap<>();

  @GuardedBy("this")
  private final Map<K, Integer> userCounts = new HashMap<>();

  /** The keys of the objects that have no user, the longest idle first. */
  @GuardedBy("this")
  private final Set<K> idle = new LinkedHashSet<>();

  /** A registry whose objects leave with their last user. */
  public SharedRegistry() {
    this(new Lifecycle<>() {}, 0);
  }

  /** Beyond {@code maxIdle} lingering objects, the longest idle is removed. */
  public SharedRegistry(Lifecycle<V> lifecycle, int maxIdle) {
    this.lifecycle = lifecycle;
    this.maxIdle = maxIdle;
  }

  public synchronized SharedReference<V> acquire(K key, Supplier<? extends V> create) {
    V existing = values.get(key);
    V value = existing == null ? create.get() : existing;
    if (!userCounts.containsKey(key)) {
      lifecycle.onFirstUse(value);
    }
    values.put(key, value);
    userCounts.merge(key, 1, Integer::sum);
    idle.remove(key);
    AtomicBoolean released = new AtomicBoolean();
    return new SharedReference<>() {
      @Override
      public V get() {
        return value;
      }

      @Override
      public boolean release() {
        return !released.getAndSet(true) && removeUser(key, value);
      }
    };
  }

  private synchronized boolean removeUser(K key, V value) {
    boolean last = userCounts.computeIfPresent(key, (k, n) -> n == 1 ? null : n - 1) == null;
    if (last) {
      idle.add(key);
      lifecycle.onIdle(value);
      if (!lifecycle.lingers(value)) {
        remove(key);
      } else if (idle.size() > maxIdle) {
        remove(idle.iterator().next());
      }
    }
    return last;
  }

  /**
   * Removes the idle objects that no longer linger. No thread watches them, so if they expire with
   * time, the registry's owner must call this now and then.
   */
  public synchronized void removeExpired() {
    for (K key : List.copyOf(idle)) {
      if (!lifecycle.lingers(requireNonNull(values.get(key)))) {
        remove(key);
      }
    }
  }

  @GuardedBy("this")
  private void remove(K key) {
    idle.remove(key);
    lifecycle.onRemove(requireNonNull(values.remove(key)));
  }
}
