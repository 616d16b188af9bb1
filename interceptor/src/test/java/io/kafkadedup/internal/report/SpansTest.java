package io.kafkadedup.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.guard.GuardedCall;
import io.kafkadedup.internal.guard.OnceGuard;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.rule.RecordOutcome;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.trace.ReadWriteSpan;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullAndEmptySource;
import org.junit.jupiter.params.provider.ValueSource;

class SpansTest extends ReportFixture {
  private static final String TRACE = "1234567890abcdef1234567890abcdef";
  private static final String PARENT = "fedcba0987654321";

  private final TestSdk otel = new TestSdk();

  @BeforeEach
  void handOver() {
    configuration.put("dedup.opentelemetry", otel.sdk);
  }

  @Test
  void aDuplicateEndsItsOwnTraceWithBothPositionsAndNoId() {
    poll(
        consumer(),
        List.of(record("b"), record("a"), traced("00-" + TRACE + "-" + PARENT + "-01")));

    assertThat(otel.spans()).hasSize(1);
    SpanData span = otel.spans().get(0);
    assertThat(span.getName()).isEqualTo("duplicate orders");
    assertThat(span.getTraceId()).isEqualTo(TRACE);
    assertThat(span.getParentSpanId()).isEqualTo(PARENT);
    assertThat(TestSdk.map(span.getAttributes()))
        .isEqualTo(
            Map.of(
                "messaging.system", "kafka",
                "messaging.destination.name", "orders",
                "messaging.consumer.group.name", group,
                "messaging.destination.partition.id", "3",
                "messaging.kafka.offset", 2L,
                "dedup.namespace", group,
                "dedup.action", "drop",
                "dedup.first.topic", "orders",
                "dedup.first.partition", "3",
                "dedup.first.offset", 1L));
  }

  @ParameterizedTest
  @NullAndEmptySource
  @ValueSource(strings = {"nonsense", "00-" + TRACE})
  void withoutAValidParentItBeginsATraceWhateverSpanIsCurrent(String traceparent) {
    Span current = otel.sdk.getTracer("application").spanBuilder("work").startSpan();
    try (Scope ignored = current.makeCurrent()) {
      poll(consumer(), List.of(record("a"), traced(traceparent)));
    }
    assertThat(otel.spans())
        .singleElement()
        .matches(span -> !span.getParentSpanContext().isValid());
  }

  @Test
  void aRecordThatAGuardSkipsGetsItsSpanWithTheFirstCopysOffset() {
    try (OnceGuard guard = guard()) {
      for (var each :
          List.of(record("b"), record("a"), traced("00-" + TRACE + "-" + PARENT + "-01"))) {
        GuardedCall call = guard.begin(List.of(each));
        call.onAcknowledged(1);
        call.onReturned();
      }
    }

    assertThat(otel.spans()).hasSize(1);
    SpanData span = otel.spans().get(0);
    assertThat(span.getName()).isEqualTo("duplicate orders");
    assertThat(span.getParentSpanId()).isEqualTo(PARENT);
    assertThat(TestSdk.map(span.getAttributes()))
        .containsEntry("messaging.kafka.offset", 2L)
        .containsEntry("dedup.first.offset", 1L);
  }

  @Test
  void aTraceThatIsNotSampledGetsNoSpan() {
    poll(consumer(), List.of(record("a"), traced("00-" + TRACE + "-" + PARENT + "-00")));
    assertThat(otel.spans()).isEmpty();
  }

  @Test
  void theIdIsThereOnRequest() {
    poll(consumer("dedup.telemetry.include.ids=true"), "a", "a");
    assertThat(TestSdk.map(otel.spans().get(0).getAttributes())).containsEntry("dedup.id", "a");
  }

  @Test
  void aReplayIsCappedEachSecondWhileItsCountStaysExact() {
    DedupPipeline consumer = consumer();
    poll(consumer, ids(0, 70));
    for (int batch = 0; batch < 30; batch++) {
      poll(consumer, ids(0, 70));
      letPass(Duration.ofMillis(100));
    }
    assertThat(otel.spans()).hasSize(300);
    assertThat(otel.by("duplicates", "dedup.action")).isEqualTo(Map.of("drop", 2100L));
  }

  @Test
  void aClockThatIsSetBackDoesNotStopSpans() {
    DedupPipeline consumer = consumer("dedup.telemetry.spans.per.second=1");
    poll(consumer, "a", "a", "a");
    letPass(Duration.ofMinutes(-10));
    poll(consumer, "a", "a");
    assertThat(otel.spans()).hasSize(2);
  }

  @Test
  void aRateOfZeroMakesNone() {
    poll(consumer("dedup.telemetry.spans.per.second=0"), "a", "a");
    assertThat(otel.spans()).isEmpty();
  }

  @Test
  void aProcessorThatThrowsStopsNeitherJudgingNorCounts() {
    TestSdk broken = new TestSdk(new ThrowingProcessor());
    configuration.put("dedup.opentelemetry", broken.sdk);

    assertThat(poll(consumer(), "a", "a", "a").count(RecordOutcome.DUPLICATE)).isEqualTo(2);
    assertThat(broken.by("duplicates", "dedup.action")).isEqualTo(Map.of("drop", 2L));
  }

  private ConsumerRecord<String, String> traced(String traceparent) {
    ConsumerRecord<String, String> record = record("a");
    record.headers().add("traceparent", traceparent == null ? null : traceparent.getBytes(UTF_8));
    return record;
  }

  private static final class ThrowingProcessor implements SpanProcessor {
    @Override
    public void onStart(Context parent, ReadWriteSpan span) {
      throw new StackOverflowError();
    }

    @Override
    public boolean isStartRequired() {
      return true;
    }

    @Override
    public void onEnd(ReadableSpan span) {}

    @Override
    public boolean isEndRequired() {
      return false;
    }
  }
}
