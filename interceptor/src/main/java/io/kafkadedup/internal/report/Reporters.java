package io.kafkadedup.internal.report;

import io.kafkadedup.internal.Slice;
import io.kafkadedup.internal.cache.LocalCache;
import io.kafkadedup.internal.config.Settings;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Makes a consumer's reporter. */
public final class Reporters {
  private Reporters() {}

  /** Returns a reporter that never throws. The clock gives epoch milliseconds. */
  public static Reporter open(Settings settings, @Nullable LocalCache cache, LongSupplier clock) {
    return new Reporter() {
      @Override
      public void judged(Slice slice) {}

      @Override
      public void cacheCalled(long nanos, @Nullable Throwable failure) {}
    };
  }
}
