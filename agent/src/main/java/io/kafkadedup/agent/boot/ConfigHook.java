package io.kafkadedup.agent.boot;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Where the patched Kafka class finds the agent. It looks this class up in the system class loader
 * and uses only JDK types, so it works from a class loader that delegates nothing.
 */
public final class ConfigHook {
  /** Null until the agent is installed. */
  public static volatile @Nullable Consumer<Object[]> listener;

  private ConfigHook() {}
}
