package io.kafkadedup.agent.inject;

import io.kafkadedup.agent.boot.BundleClassLoader;
import io.kafkadedup.agent.boot.ConfigHook;
import io.kafkadedup.internal.facade.SettingsFacade;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.InvocationTargetException;
import java.security.ProtectionDomain;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code once.method}: patches the named methods as their classes load, and guards their calls. */
final class MethodGuardInjector implements ClassFileTransformer {
  private static final String GUARD = "io.kafkadedup.internal.facade.MethodGuard";

  @SuppressWarnings("UnnecessaryLambda") // It is handed out, and never called here.
  private static final Consumer<Throwable> UNGUARDED = failure -> {};

  private static final int MINUTES_TO_LOAD = 1;

  /** Stored in the application's own class, so that both are collected together. */
  private static final ClassValue<Map<String, Function<Object, @Nullable Object>>> GUARDS =
      new ClassValue<>() {
        @Override
        protected Map<String, Function<Object, @Nullable Object>> computeValue(Class<?> owner) {
          return new ConcurrentHashMap<>();
        }
      };

  /** Each is {@code CLASS#METHOD}. */
  private final List<String> methods;

  private final Set<String> unloaded = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean hasFailed = new AtomicBoolean();
  private final Map<String, Object> configuration = new HashMap<>();
  private final UserClassResolver extensions;
  private final boolean hasIdSource;

  private MethodGuardInjector(Map<String, String> settings, UserClassResolver extensions) {
    this.extensions = extensions;
    methods =
        Stream.of(settings.getOrDefault(SettingsFacade.ONCE_METHOD, "").split(","))
            .map(String::trim)
            .distinct()
            .collect(Collectors.toList());
    unloaded.addAll(methods);
    hasIdSource = settings.containsKey("unique.key") || settings.containsKey("locator.class");
    settings.forEach((name, value) -> configuration.put(SettingsFacade.PREFIX + name, value));
    configuration.remove(SettingsFacade.PREFIX + SettingsFacade.ONCE_METHOD);
    configuration.put(SettingsFacade.PREFIX + SettingsFacade.ONCE, "true");
  }

  static void install(
      Map<String, String> settings, UserClassResolver extensions, Instrumentation instrumentation) {
    MethodGuardInjector injector = new MethodGuardInjector(settings, extensions);
    ConfigHook.guards = injector::onCall;
    instrumentation.addTransformer(injector);
    CompletableFuture.delayedExecutor(MINUTES_TO_LOAD, TimeUnit.MINUTES, Runnable::run)
        .execute(injector::reportUnloaded);
    Runtime.getRuntime().addShutdownHook(new Thread(injector::reportUnloaded, "kafka-dedup-exit"));
  }

  private void reportUnloaded() {
    for (String method : methods) {
      if (unloaded.remove(method)) {
        AgentLogger.STANDARD_ERROR.error(
            "once.method names "
                + method
                + ", but no such class has been loaded so far, so nothing"
                + " is guarded. Check its package, and write a nested class as Outer$Inner.");
      }
    }
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] code) {
    if (name == null || loader == null || loader instanceof BundleClassLoader) {
      return null;
    }
    String prefix = name.replace('/', '.').concat("#");
    byte[] patched = null;
    for (String method : methods) {
      if (method.startsWith(prefix)) {
        unloaded.remove(method);
        try {
          patched = MethodGuardVisitor.addTo(patched == null ? code : patched, method, hasIdSource);
          AgentLogger.STANDARD_ERROR.info(method + " runs once for each id.");
        } catch (RuntimeException | LinkageError e) {
          // The JVM would swallow it.
          reportUnguarded(method, e instanceof IllegalArgumentException ? e.getMessage() : e);
        }
      }
    }
    return patched;
  }

  /** Takes what {@link MethodGuardVisitor} passes, and never throws. */
  private @Nullable Object onCall(Object[] call) {
    Class<?> owner = (Class<?>) call[0];
    String method = (String) call[1];
    try {
      return GUARDS
          .get(owner)
          .computeIfAbsent(method, absent -> newGuard(owner, method))
          .apply(call[2]);
    } catch (Throwable e) {
      if (!hasFailed.getAndSet(true)) {
        reportUnguarded(method, e);
      }
      return UNGUARDED;
    }
  }

  @SuppressWarnings("unchecked")
  private Function<Object, @Nullable Object> newGuard(Class<?> owner, String method) {
    try {
      Map<String, Object> own = new HashMap<>(configuration);
      ClassLoader application = ClassLoaders.of(owner);
      Class<?> spi = extensions.resolve(own, application);
      IsolatedInterceptorFactory library =
          IsolatedInterceptorFactory.of(owner, spi, PrivateSdkLoader.supply(application, own));
      Object guard =
          library.loadClass(GUARD).getConstructor(String.class, Map.class).newInstance(method, own);
      library.clearNettyThreadLocals();
      return (Function<Object, @Nullable Object>) guard;
    } catch (Exception | LinkageError e) {
      reportUnguarded(method, e instanceof InvocationTargetException ? e.getCause() : e);
      return argument -> UNGUARDED;
    }
  }

  private static void reportUnguarded(String method, @Nullable Object reason) {
    AgentLogger.STANDARD_ERROR.error(
        method + " runs UNGUARDED, and WILL BE GIVEN DUPLICATES: " + reason);
  }
}
