package io.kafkadedup.spring;

import io.kafkadedup.internal.spring.ContextGuards;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.SmartLifecycle;

/**
 * Guards each Kafka listener whose consumer has {@code dedup.once=true}, so that it runs once for
 * each id. Spring Boot declares this bean by itself. Without Boot, declare it:
 *
 * <pre>
 * &#64;Bean
 * OnceListeners onceListeners() {
 *   return new OnceListeners();
 * }
 * </pre>
 *
 * <p>It changes no other listener. A bad setting, or a listener that cannot be guarded safely,
 * fails the application's start. Its methods are for Spring alone.
 */
public final class OnceListeners implements ApplicationContextAware, SmartLifecycle {
  private @Nullable ContextGuards guards;
  private volatile boolean running;

  public OnceListeners() {}

  @Override
  public void setApplicationContext(ApplicationContext context) {
    guards = new ContextGuards(context);
  }

  /** Before any container starts. */
  @Override
  public int getPhase() {
    return Integer.MIN_VALUE;
  }

  @Override
  public void start() {
    if (guards != null) {
      guards.guardAll();
    }
    running = true;
  }

  @Override
  public void stop() {
    running = false;
  }

  @Override
  public boolean isRunning() {
    return running;
  }
}
