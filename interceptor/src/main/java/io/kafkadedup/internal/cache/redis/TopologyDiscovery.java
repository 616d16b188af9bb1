package io.kafkadedup.internal.cache.redis;

import java.time.Duration;

/** Finds the servers that take writes. For a link's own thread: it blocks. */
interface TopologyDiscovery {

  SlotMap discover();

  /** How often to look again while nothing fails. */
  default Duration refreshInterval() {
    return Duration.ofSeconds(15);
  }
}
