package io.kafkadedup.internal.cache;

import io.kafkadedup.spi.IdCache;

/** A cache whose time-out covers several calls. */
public interface TimedCache extends IdCache {

  /** Starts the time-out that the calls from here on share. */
  void startWork();
}
