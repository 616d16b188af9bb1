package io.kafkadedup.internal.cache;

import io.kafkadedup.internal.rule.ClaimStore;
import org.jspecify.annotations.Nullable;

/** One consumer's handle on a {@link ClaimStore} that other consumers may share. */
public interface StoreHandle extends ClaimStore, AutoCloseable {
  /** Null unless the ids are in this JVM. */
  @Nullable LocalCacheStats stats();

  @Override
  void close();
}
