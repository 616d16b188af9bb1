package io.kafkadedup.spi;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * One conditional write to an {@link IdCache}. If the key is absent, expired or holds {@link
 * #expected()}, the cache stores {@link #value()}. Otherwise it leaves the entry and its expiry
 * alone, and calls {@link #refuse}. Nobody changes the arrays, so a cache may keep them.
 */
public interface Swap {

  byte[] key();

  /** The value that may be replaced, or null if none may. */
  byte @Nullable [] expected();

  /** What to store, or null to leave the key absent. */
  byte @Nullable [] value();

  /** How long the stored value lives: at least a millisecond. */
  Duration ttl();

  /** Reports the value that the key holds, and keeps. */
  void refuse(byte[] current);
}
