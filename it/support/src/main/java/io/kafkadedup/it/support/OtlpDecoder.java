package io.kafkadedup.it.support;

import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.opentelemetry.proto.metrics.v1.ScopeMetrics;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.ScopeSpans;
import io.opentelemetry.proto.trace.v1.Span;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Flattens OTLP's messages. */
final class OtlpDecoder {
  private OtlpDecoder() {}

  static List<OtlpPoint> points(ExportMetricsServiceRequest request) {
    List<OtlpPoint> points = new ArrayList<>();
    for (ResourceMetrics source : request.getResourceMetricsList()) {
      Map<String, String> resource = map(source.getResource().getAttributesList());
      for (ScopeMetrics scope : source.getScopeMetricsList()) {
        scope.getMetricsList().forEach(metric -> addPoints(resource, metric, points));
      }
    }
    return points;
  }

  private static void addPoints(Map<String, String> resource, Metric metric, List<OtlpPoint> to) {
    String name = metric.getName();
    for (NumberDataPoint point :
        metric.hasSum()
            ? metric.getSum().getDataPointsList()
            : metric.getGauge().getDataPointsList()) {
      long value = point.hasAsInt() ? point.getAsInt() : Math.round(point.getAsDouble());
      to.add(new OtlpPoint(resource, name, map(point.getAttributesList()), value));
    }
    for (HistogramDataPoint point : metric.getHistogram().getDataPointsList()) {
      to.add(new OtlpPoint(resource, name, map(point.getAttributesList()), point.getCount()));
    }
  }

  static List<OtlpSpan> spans(ExportTraceServiceRequest request) {
    List<OtlpSpan> spans = new ArrayList<>();
    for (ResourceSpans source : request.getResourceSpansList()) {
      for (ScopeSpans scope : source.getScopeSpansList()) {
        for (Span span : scope.getSpansList()) {
          spans.add(
              new OtlpSpan(
                  scope.getScope().getName(),
                  span.getName(),
                  HexFormat.of().formatHex(span.getTraceId().toByteArray()),
                  HexFormat.of().formatHex(span.getParentSpanId().toByteArray()),
                  map(span.getAttributesList())));
        }
      }
    }
    return spans;
  }

  private static Map<String, String> map(List<KeyValue> attributes) {
    Map<String, String> map = new TreeMap<>();
    attributes.forEach(attribute -> map.put(attribute.getKey(), text(attribute.getValue())));
    return map;
  }

  private static String text(AnyValue value) {
    return switch (value.getValueCase()) {
      case STRING_VALUE -> value.getStringValue();
      case INT_VALUE -> Long.toString(value.getIntValue());
      default -> value.toString().trim();
    };
  }
}
