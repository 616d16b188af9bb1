package io.kafkadedup.internal.report.otel;

import io.kafkadedup.internal.RateLimiter;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.PerTopicState;
import io.kafkadedup.internal.report.metrics.MetricLabels;
import io.kafkadedup.internal.rule.RecordLocation;
import io.kafkadedup.internal.rule.RecordOutcome;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.TracerProvider;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Makes a span for each duplicate, up to a rate, so that a trace shows why it ends. */
final class DuplicateSpans implements DedupListener {
  private final OtelSinkLocator telemetry;
  private final LongSupplier clock;
  private final RateLimiter limiter;
  private final boolean includesIds;
  private final PerTopicState<Attributes> topics;
  private @Nullable Tracer tracer;
  private boolean tracingIsOff;

  DuplicateSpans(OtelSinkLocator telemetry, DedupSettings settings, LongSupplier clock) {
    this.telemetry = telemetry;
    this.clock = clock;
    limiter = new RateLimiter(settings.spansPerSecond(), Duration.ofSeconds(1));
    includesIds = settings.includesIds();
    topics =
        new PerTopicState<>(
            batch ->
                OtelSink.attributes(
                    MetricLabels.ofTopic(settings, batch.topic())
                        .with(MetricLabels.ACTION, batch.action())));
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    int left = batch.count(RecordOutcome.DUPLICATE);
    Tracer found = left == 0 ? null : tracer();
    if (found == null) {
      return;
    }
    long now = clock.getAsLong();
    // Spans that the sampler refuses count too, so that the work is capped as well.
    for (int i = 0; left > 0 && limiter.tryAcquire(now); i++, left--) {
      while (batch.outcome(i) != RecordOutcome.DUPLICATE) {
        i++;
      }
      trace(found, batch, i);
    }
  }

  private @Nullable Tracer tracer() {
    OpenTelemetry openTelemetry = tracer == null && !tracingIsOff ? telemetry.sdk() : null;
    if (openTelemetry != null) {
      TracerProvider provider = openTelemetry.getTracerProvider();
      tracingIsOff = TracerProvider.noop().equals(provider);
      tracer = tracingIsOff ? null : provider.get(OtelSinkLocator.SCOPE);
    }
    return tracer;
  }

  private void trace(Tracer found, PartitionBatch batch, int index) {
    ConsumerRecord<?, ?> record = batch.record(index);
    Span span =
        found
            .spanBuilder("duplicate " + batch.topic())
            .setParent(TraceHeaders.parentOf(record))
            .setAllAttributes(topics.get(batch))
            .startSpan();
    try {
      if (span.isRecording()) {
        RecordLocation first = batch.firstCopy(index);
        span.setAttribute("messaging.destination.partition.id", String.valueOf(record.partition()));
        span.setAttribute("messaging.kafka.offset", record.offset());
        span.setAttribute("dedup.first.topic", first.partitionEpoch().topic());
        span.setAttribute(
            "dedup.first.partition", String.valueOf(first.partitionEpoch().partition()));
        span.setAttribute("dedup.first.offset", first.offset());
        String id = includesIds ? batch.fingerprinter().idText(record) : null;
        if (id != null) {
          span.setAttribute("dedup.id", id);
        }
      }
    } finally {
      span.end();
    }
  }
}
