package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.report.metrics.DedupMetric;
import io.kafkadedup.internal.wiring.DedupRuntime;
import io.kafkadedup.released.ReleasedList;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Metrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import java.lang.invoke.MethodType;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import javax.management.Attribute;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ReleasedMetricsTest {
  private static final ReleasedList METRICS = new ReleasedList("metrics.txt");
  private static final ReleasedList MBEANS = new ReleasedList("mbeans.txt");
  private final DedupRuntime runtime = TestConsumer.newRuntime();
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  private final String namespace = UUID.randomUUID().toString();
  private final List<AutoCloseable> opened = new ArrayList<>();
  private final InMemoryMetricReader reader = InMemoryMetricReader.create();
  private final OpenTelemetrySdk sdk =
      OpenTelemetrySdk.builder()
          .setMeterProvider(SdkMeterProvider.builder().registerMetricReader(reader).build())
          .build();

  @AfterEach
  void close() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
    sdk.close();
  }

  /** This also finds a metric that {@link #useEveryFeature} does not bring about. */
  @Test
  void theDefinedMetricsAreExactlyThoseListed() {
    METRICS.assertMatches(
        METRICS.lines().stream().map(line -> line.split(" ", 2)[0]).toList(),
        Stream.of(DedupMetric.values()).map(metric -> metric.fullName).toList());
  }

  @Test
  void openTelemetryGetsExactlyTheListedMetricsAndAttributes() {
    useEveryFeature();

    Set<String> present = new HashSet<>();
    for (MetricData metric : reader.collectAllMetrics()) {
      for (PointData point : metric.getData().getPoints()) {
        point.getAttributes().forEach((key, value) -> present.add(metric.getName() + " " + key));
      }
    }
    METRICS.assertMatches(METRICS.lines(), present);
  }

  /** Unlike OpenTelemetry, it also gets the attributes that have no value. */
  @Test
  void micrometerGetsExactlyTheListedMetricsAndAttributes() {
    MeterRegistry registry = new SimpleMeterRegistry();
    Metrics.addRegistry(registry);
    opened.add(() -> Metrics.removeRegistry(registry));
    useEveryFeature();

    Set<String> present = new HashSet<>();
    for (Meter meter : registry.getMeters()) {
      Meter.Id id = meter.getId();
      // This registry makes a gauge of each bucket of a timer.
      if (namespace.equals(id.getTag("dedup.namespace")) && id.syntheticAssociation() == null) {
        id.getTags().forEach(tag -> present.add(id.getName() + " " + tag.getKey()));
      }
    }
    METRICS.assertMatches(METRICS.lines(), present);
  }

  @Test
  void theMBeansHaveExactlyTheListedKeysAttributesAndTypes() throws JMException {
    Set<String> present = new HashSet<>();
    for (ObjectName name : registerEveryMBean()) {
      String keys = name.getKeyPropertyListString().replaceAll("(?<!\\btype)=[^,]*", "=*");
      for (MBeanAttributeInfo attribute : SERVER.getMBeanInfo(name).getAttributes()) {
        present.add(
            "%s:%s %s %s"
                .formatted(name.getDomain(), keys, attribute.getName(), attribute.getType()));
      }
    }
    MBEANS.assertMatches(MBEANS.lines(), present);
  }

  @Test
  void theMBeansAreReadOnlyAndGiveValuesOfTheDeclaredTypes() throws JMException {
    for (ObjectName name : registerEveryMBean()) {
      MBeanInfo info = SERVER.getMBeanInfo(name);
      assertThat(info.getOperations()).as("operations of %s", name).isEmpty();
      for (MBeanAttributeInfo attribute : info.getAttributes()) {
        String what = name + " " + attribute.getName();
        assertThat(attribute.isReadable()).as("%s is readable", what).isTrue();
        assertThat(attribute.isWritable()).as("%s is writable", what).isFalse();
        assertThat(unboxedType(SERVER.getAttribute(name, attribute.getName())))
            .as(what)
            .isEqualTo(attribute.getType());
        // JConsole and Prometheus's JMX exporter read them this way.
        assertThat(SERVER.getAttributes(name, new String[] {attribute.getName()}).asList())
            .as(what)
            .map(Attribute::getValue)
            .map(ReleasedMetricsTest::unboxedType)
            .containsExactly(attribute.getType());
      }
    }
  }

  private static String unboxedType(Object value) {
    return MethodType.methodType(value.getClass()).unwrap().returnType().getName();
  }

  private Set<ObjectName> registerEveryMBean() throws JMException {
    ObjectName ours = new ObjectName("io.kafkadedup*:*");
    Set<ObjectName> ofOtherTests = SERVER.queryNames(ours, null);
    useEveryFeature();
    Set<ObjectName> names = new HashSet<>(SERVER.queryNames(ours, null));
    names.removeAll(ofOtherTests);
    assertThat(names).isNotEmpty();
    return names;
  }

  /** Brings about every metric and MBean. What it opens stays open until the test ends. */
  private void useEveryFeature() {
    TestConsumer overflowing = consumer(Map.of("dedup.cache.max.ids", "10"));
    overflowing.poll("a@0 a@1");
    overflowing.pollIds(0, 100, 2);

    consumer(Map.of("dedup.cache.method", "compact")).poll("a@0 a@1");
    consumer(Map.of("dedup.cache.method", FailingCache.class.getName())).poll("a@0");

    TestConsumer journaled = consumer(new SimulatedTopic(1, () -> 0).new Client().settings());
    journaled.poll("a@0");
    journaled.commit(1);

    Deduplicator deduplicator =
        new Deduplicator(runtime, Map.of("namespace", namespace, "opentelemetry", sdk), () -> 0);
    opened.add(deduplicator);
    deduplicator.once("a", () -> {});
  }

  private TestConsumer consumer(Map<String, ?> cacheSettings) {
    Map<String, Object> settings = new HashMap<>(cacheSettings);
    settings.put("group.id", namespace);
    settings.put("dedup.unique.key", "header:id");
    settings.put("dedup.opentelemetry", sdk);
    TestConsumer consumer = new TestConsumer(runtime, settings, () -> 0);
    opened.add(consumer);
    return consumer;
  }

  public static final class FailingCache implements IdCache {
    @Override
    public void swap(List<Swap> swaps) {
      throw new IllegalStateException("down");
    }
  }
}
