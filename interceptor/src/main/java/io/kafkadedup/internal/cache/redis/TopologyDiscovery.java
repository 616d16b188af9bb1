package io.kafkadedup.internal.cache.redis;

import java.time.Duration;

/**
 * Finds the current masters. It blocks, so only the {@link ConnectionMonitor}'s thread calls it.
 */
interface TopologyDiscovery {

  SlotMap discover();

  /** How often to look again while nothing fails. */
  default Duration refreshInterval() {
    return Duration.ofSeconds(15);
  }
}
