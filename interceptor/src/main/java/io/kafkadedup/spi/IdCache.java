package io.kafkadedup.spi;

import java.util.List;
import java.util.Map;

/**
 * Stores ids in a place of your choice. Name the class in {@code cache.method}; it needs a public
 * constructor without arguments.
 *
 * <p>A cache maps short byte strings to byte strings that expire, and need not understand either.
 * Keys of different namespaces differ. It should not forget an entry early. That usually lets a
 * duplicate through, but if the entry was a tombstone's, a row can stay deleted. Each consumer
 * makes its own instance and calls it from one thread at a time, so instances share ids only
 * through the storage behind them.
 */
public interface IdCache extends AutoCloseable {

  /**
   * Called once, with the whole configuration of the consumer or transform. An exception stops the
   * consumer from starting, so throw for a bad setting and not for storage that is down.
   */
  default void configure(Map<String, ?> configuration) {}

  /**
   * Carries out each swap atomically, and swaps of one key in list order. The list as a whole need
   * not be atomic. A poll usually makes one call, and waits for it.
   *
   * <p>To report a failure, throw: the records are delivered unchecked. It does no harm if some of
   * the swaps have taken effect, or do so later.
   */
  void swap(List<Swap> swaps);

  @Override
  default void close() {}
}
