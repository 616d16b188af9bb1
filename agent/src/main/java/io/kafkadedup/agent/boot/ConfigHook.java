package io.kafkadedup.agent.boot;

import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Where a patched class finds the agent. It looks this class up in the system class loader and uses
 * only JDK types, so it works from a class loader that delegates nothing.
 */
public final class ConfigHook {
  /** Null until the agent is installed. */
  public static volatile @Nullable Consumer<Object[]> listener;

  /** For the classes that {@code once} patches. Null without that setting. */
  public static volatile @Nullable Function<Object[], @Nullable Object> guards;

  private ConfigHook() {}
}
