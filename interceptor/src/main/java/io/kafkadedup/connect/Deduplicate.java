package io.kafkadedup.connect;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.DuplicateAction;
import io.kafkadedup.internal.config.JournalSettings;
import io.kafkadedup.internal.pipeline.DedupPipeline;
import io.kafkadedup.internal.report.RateLimitedErrorLog;
import io.kafkadedup.internal.rule.RecordOutcome;
import io.kafkadedup.internal.wiring.DedupRuntime;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.header.Headers;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.jspecify.annotations.Nullable;

/**
 * Removes duplicate records from a sink or source connector. It takes the interceptor's settings
 * without their prefix, and needs at least {@code unique.key}.
 *
 * <p>A record that Connect brings again, after a sink's rewind or a source's failed send, passes
 * again. On a source, a record that was never sent and comes back with another source offset is
 * taken for a copy of itself; {@code action=tag} loses nothing.
 */
public final class Deduplicate<R extends ConnectRecord<R>> implements Transformation<R>, Versioned {
  private final DedupRuntime runtime;
  private final LongSupplier clock;
  private final RateLimitedErrorLog errorLog;
  private final LongSupplier ticker;

  @GuardedBy("this")
  private @Nullable ConfiguredFilters filters;

  /** Called by Connect. */
  public Deduplicate() {
    this(DedupRuntime.jvm(), System::currentTimeMillis, System::nanoTime);
  }

  Deduplicate(DedupRuntime runtime, LongSupplier clock, LongSupplier ticker) {
    this.runtime = runtime;
    this.clock = clock;
    this.errorLog = new RateLimitedErrorLog(Deduplicate.class, clock);
    this.ticker = ticker;
  }

  @Override
  public String version() {
    return requireNonNullElse(Deduplicate.class.getPackage().getImplementationVersion(), "unknown");
  }

  @Override
  public ConfigDef config() {
    return TransformSettings.definition();
  }

  @Override
  public synchronized void configure(Map<String, ?> configuration) {
    DedupSettings settings = TransformSettings.read(configuration);
    close();
    if (settings != null) {
      filters = new ConfiguredFilters(settings, runtime.openPipeline(settings, clock), ticker);
    }
  }

  /**
   * Returns the record, a tagged copy of it, or null to drop it.
   *
   * @throws DataException if the record has no id, under {@code on.missing.key=fail}. No other
   *     exception is thrown, because with {@code errors.tolerance=all} Connect would skip the
   *     record.
   * @throws Error if the record is a source connector's and {@code cache.method} is {@code kafka}.
   *     That fails the task, whatever errors it tolerates.
   */
  @Override
  public synchronized @Nullable R apply(R record) {
    ConfiguredFilters open = filters;
    if (open == null || record == null) {
      return record;
    } else if (open.hasJournal && record instanceof SourceRecord) {
      throw new JournalInSourceError();
    }
    String whyNoId;
    try {
      PartitionBatch batch = open.deduplicate(record);
      if (batch == null) {
        boolean isJournalRecord =
            open.pipeline.isJournal(record.topic())
                && record.headers().lastWithName(JournalSettings.HEADER) != null;
        return isJournalRecord ? null : record;
      } else if (batch.outcome(0) != RecordOutcome.NO_ID || !open.failsOnMissingKey) {
        return applyAction(record, batch);
      }
      whyNoId = batch.fingerprinter().whyNoId(batch.record(0));
    } catch (Throwable t) {
      errorLog.log("A record is passed on unchecked", t);
      return record;
    }
    throw new DataException("The record has no id, and on.missing.key is fail: " + whyNoId);
  }

  private @Nullable R applyAction(R record, PartitionBatch batch) {
    boolean duplicate = batch.outcome(0) == RecordOutcome.DUPLICATE;
    if (batch.action() != DuplicateAction.TAG) {
      return duplicate && batch.action() == DuplicateAction.DROP ? null : record;
    } else if (!duplicate
        && record.headers().lastWithName(PartitionBatch.DUPLICATE_HEADER) == null) {
      return record;
    }
    // A source may bring the same object again, so its own headers stay as they are.
    Headers headers = record.headers().duplicate().remove(PartitionBatch.DUPLICATE_HEADER);
    if (duplicate) {
      headers.addString(PartitionBatch.DUPLICATE_HEADER, batch.firstCopy(0).toString());
    }
    return record.newRecord(
        record.topic(),
        record.kafkaPartition(),
        record.keySchema(),
        record.key(),
        record.valueSchema(),
        record.value(),
        record.timestamp(),
        headers);
  }

  @Override
  public synchronized void close() {
    ConfiguredFilters open = filters;
    filters = null;
    try {
      if (open != null) {
        open.pipeline.close();
      }
    } catch (RuntimeException e) {
      errorLog.log("The cache did not close cleanly", e);
    }
  }

  /**
   * What exists from {@code configure} to {@code close}. Only a record's type shows whether this is
   * a sink or a source, so it has a filter for each.
   */
  private static final class ConfiguredFilters {
    final DedupPipeline pipeline;
    final boolean failsOnMissingKey;
    final boolean hasJournal;
    private final SinkRecordFilter sink;
    private final SourceRecordFilter source;

    ConfiguredFilters(DedupSettings settings, DedupPipeline pipeline, LongSupplier ticker) {
      this.pipeline = pipeline;
      this.failsOnMissingKey = settings.failsOnMissingKey();
      this.hasJournal = settings.hasJournal();
      this.sink = new SinkRecordFilter(pipeline, ticker);
      this.source = new SourceRecordFilter(pipeline, settings.redelivery(), ticker);
    }

    @Nullable PartitionBatch deduplicate(ConnectRecord<?> record) {
      return record instanceof SinkRecord
          ? sink.deduplicate((SinkRecord) record)
          : source.deduplicate((SourceRecord) record);
    }
  }
}
