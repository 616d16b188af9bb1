package io.kafkadedup.agent.inject;

import io.kafkadedup.agent.boot.BundleClassLoader;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/** Watches for the one Kafka class that gets the {@link ConfigHookVisitor}, in any class loader. */
final class ConfigClassTransformer implements ClassFileTransformer {
  private static final String TARGET = "org/apache/kafka/common/config/AbstractConfig";
  private static final String CONSUMER = "org/apache/kafka/clients/consumer/KafkaConsumer";

  private ConfigClassTransformer() {}

  static void install(Instrumentation instrumentation) throws UnmodifiableClassException {
    instrumentation.addTransformer(new ConfigClassTransformer(), true);
    // An agent that ran before this one may have used Kafka.
    String target = TARGET.replace('/', '.');
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (type.getName().equals(target)) {
        instrumentation.retransformClasses(type);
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
    if (name == null || loader instanceof BundleClassLoader) {
      return null;
    }
    if (name.equals(TARGET)) {
      try {
        return ConfigHookVisitor.addTo(code);
      } catch (RuntimeException | LinkageError e) {
        // The JVM would swallow it.
        AgentLogger.STANDARD_ERROR.error(
            "Cannot hook into this version of kafka-clients. Its consumers run UNFILTERED: " + e);
      }
    } else if (name.endsWith(CONSUMER) && !name.equals(CONSUMER) && redefined == null) {
      AgentLogger.STANDARD_ERROR.warn(
          "Consumers of the relocated client " + name.replace('/', '.') + " run UNFILTERED.");
    }
    return null;
  }
}
