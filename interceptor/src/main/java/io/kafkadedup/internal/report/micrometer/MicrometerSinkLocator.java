package io.kafkadedup.internal.report.micrometer;

import io.kafkadedup.internal.report.metrics.DoubleExportGuard;
import io.kafkadedup.internal.report.metrics.MeterSink;
import io.kafkadedup.internal.report.metrics.MeterSinkLocator;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Metrics;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Set;

/**
 * Chooses the registries for one consumer's metrics. That is the global one, unless some member of
 * it leads to where OpenTelemetry already sends them. Then it is each of the other members.
 *
 * <p>A filter on that member would be simpler, but Micrometer warns of a filter that is added late.
 */
public final class MicrometerSinkLocator implements MeterSinkLocator {
  /** By their simple names, because OpenTelemetry's agent moves its own to another package. */
  private static final Set<String> LEADING_TO_OPENTELEMETRY =
      Set.of("OpenTelemetryMeterRegistry", "OtlpMeterRegistry");

  private final SharedMeterRegistry sharedMeters;
  private final List<MeterSink> global;
  private final DoubleExportGuard guard;
  private List<MeterRegistry> members = List.of();
  private List<MeterSink> others = List.of();

  public MicrometerSinkLocator(SharedMeterRegistry sharedMeters, DoubleExportGuard guard) {
    this.sharedMeters = sharedMeters;
    this.global = List.of(new MicrometerSink(Metrics.globalRegistry, sharedMeters));
    this.guard = guard;
  }

  @Override
  public List<MeterSink> find() {
    lookAtMembers();
    if (members.isEmpty()) {
      // The empty global registry would discard the counts, and the application may not have set
      // its meter filters yet.
      return List.of();
    }
    if (others.size() < members.size()) {
      if (guard.openTelemetryExports) {
        return others;
      }
      guard.micrometerHasExported = true;
    }
    return global;
  }

  private void lookAtMembers() {
    List<MeterRegistry> found = new ArrayList<>();
    try {
      collect(Metrics.globalRegistry, found);
    } catch (ConcurrentModificationException e) {
      // Another thread is adding a registry, which the next report will see.
      return;
    }
    if (!found.equals(members)) {
      members = found;
      others = new ArrayList<>();
      for (MeterRegistry member : found) {
        if (!leadsToOpenTelemetry(member.getClass())) {
          others.add(new MicrometerSink(member, sharedMeters));
        }
      }
    }
  }

  /** Spring Boot adds each registry twice: alone, and in a composite of its own. */
  private static void collect(MeterRegistry registry, List<MeterRegistry> found) {
    if (registry instanceof CompositeMeterRegistry) {
      for (MeterRegistry member : ((CompositeMeterRegistry) registry).getRegistries()) {
        collect(member, found);
      }
    } else if (!found.contains(registry)) {
      found.add(registry);
    }
  }

  private static boolean leadsToOpenTelemetry(Class<?> type) {
    Class<?> parent = type.getSuperclass();
    return LEADING_TO_OPENTELEMETRY.contains(type.getSimpleName())
        || (parent != null && leadsToOpenTelemetry(parent));
  }
}
