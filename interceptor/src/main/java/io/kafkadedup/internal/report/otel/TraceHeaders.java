package io.kafkadedup.internal.report.otel;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Reads a record's W3C trace context. */
final class TraceHeaders implements TextMapGetter<Headers> {
  private static final TraceHeaders GETTER = new TraceHeaders();

  private TraceHeaders() {}

  /**
   * The root context if there is no valid {@code traceparent}: the current span belongs to some
   * other record. The SDK's own propagators are not asked, because by default it has none.
   */
  static Context parentOf(ConsumerRecord<?, ?> record) {
    return W3CTraceContextPropagator.getInstance()
        .extract(Context.root(), record.headers(), GETTER);
  }

  @Override
  public Iterable<String> keys(Headers headers) {
    return List.of("traceparent", "tracestate");
  }

  @Override
  public @Nullable String get(@Nullable Headers headers, String key) {
    Header header = headers == null ? null : headers.lastHeader(key);
    return header == null || header.value() == null ? null : new String(header.value(), UTF_8);
  }
}
