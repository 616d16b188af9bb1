package io.kafkadedup.agent.inject;

import io.kafkadedup.agent.boot.PartLoader;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/** Watches for the one Kafka class that gets the {@link Advice}, in any class loader. */
final class Transformer implements ClassFileTransformer {
  private static final String TARGET = "org/apache/kafka/common/config/AbstractConfig";
  private static final String CONSUMER = "org/apache/kafka/clients/consumer/KafkaConsumer";

  private Transformer() {}

  static void install(Instrumentation instrumentation) throws UnmodifiableClassException {
    instrumentation.addTransformer(new Transformer(), true);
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
    if (name == null || loader instanceof PartLoader) {
      return null;
    }
    if (name.equals(TARGET)) {
      try {
        return Advice.addTo(code);
      } catch (RuntimeException | LinkageError e) {
        // The JVM would swallow it.
        Log.STANDARD_ERROR.error(
            "Cannot hook into this version of kafka-clients. Its consumers run UNFILTERED: " + e);
      }
    } else if (name.endsWith(CONSUMER) && !name.equals(CONSUMER) && redefined == null) {
      Log.STANDARD_ERROR.warn(
          "Consumers of the relocated client " + name.replace('/', '.') + " run UNFILTERED.");
    }
    return null;
  }
}
