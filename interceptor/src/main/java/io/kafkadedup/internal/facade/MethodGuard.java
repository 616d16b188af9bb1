package io.kafkadedup.internal.facade;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.guard.GuardedCall;
import io.kafkadedup.internal.guard.OnceGuard;
import io.kafkadedup.internal.guard.WaitEndedError;
import io.kafkadedup.internal.wiring.DedupRuntime;
import io.kafkadedup.internal.wiring.SettingsLoader;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Guards one method of the agent's {@code once.method}. The agent's code in that method calls it
 * with the argument, through JDK types alone. A null result means "skip". Any other is told of the
 * method's end, with what it threw or null. Thread-safe.
 */
public final class MethodGuard
    implements Function<@Nullable Object, @Nullable Consumer<@Nullable Throwable>> {
  @SuppressWarnings("UnnecessaryLambda") // It is handed out, and never called here.
  private static final Consumer<@Nullable Throwable> UNGUARDED = failure -> {};

  /** Any thread may call the method, so each call borrows a guard. */
  private final Deque<OnceGuard> idle = new ConcurrentLinkedDeque<>();

  /** A method that calls itself would otherwise wait for its own lease. */
  @SuppressWarnings("ThreadLocalUsage") // There is an instance for each method.
  private final ThreadLocal<Boolean> isInside = new ThreadLocal<>();

  private final String method;
  private final DedupSettings settings;

  /** The configuration has the prefix {@code dedup.}, as a consumer's does. */
  public MethodGuard(String method, Map<String, Object> configuration) {
    this.method = method;
    Map<String, Object> own = new HashMap<>(configuration);
    // Two methods may each need the same record, so each has ids of its own.
    own.merge(SettingsFacade.PREFIX + "namespace", ":" + method, (name, more) -> name + "" + more);
    // An argument that is no record has the method as its topic, which must be selected.
    own.computeIfPresent(
        SettingsFacade.PREFIX + "topics", (name, topics) -> topics + "," + Pattern.quote(method));
    settings = SettingsLoader.logWarnings(DedupSettings.forConsumer(own), own);
    idle.add(openGuard());
  }

  private OnceGuard openGuard() {
    return DedupRuntime.jvm()
        .openGuard(settings, (topic, original) -> false, () -> false, System::currentTimeMillis);
  }

  @Override
  public @Nullable Consumer<@Nullable Throwable> apply(@Nullable Object argument) {
    if (argument == null || isInside.get() != null) {
      return UNGUARDED;
    }
    OnceGuard borrowed = idle.pollFirst();
    OnceGuard guard = borrowed == null ? openGuard() : borrowed;
    GuardedCall call;
    try {
      call = guard.begin(List.of(asRecord(argument)));
    } catch (WaitEndedError interrupted) {
      // Nothing is known of the caller, which may commit whatever the method throws. Let it run.
      return UNGUARDED;
    } finally {
      idle.addFirst(guard);
    }
    if (!call.runs(0)) {
      return null;
    }
    isInside.set(true);
    return failure -> {
      isInside.remove();
      if (failure == null) {
        call.onAcknowledged(1);
        call.onReturned();
      } else {
        call.onFailed();
      }
    };
  }

  /** A negative offset says that there is no position. A random one still tells two calls apart. */
  private ConsumerRecord<?, ?> asRecord(Object argument) {
    return argument instanceof ConsumerRecord
        ? (ConsumerRecord<?, ?>) argument
        : new ConsumerRecord<>(
            method, 0, -1 - ThreadLocalRandom.current().nextLong(Long.MAX_VALUE), null, argument);
  }
}
