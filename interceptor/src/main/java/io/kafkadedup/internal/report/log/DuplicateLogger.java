package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.report.LogFormat;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.Locale;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a debug line for each duplicate. */
public final class DuplicateLogger implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(DuplicateLogger.class);

  private final String owner;
  private final boolean includesIds;

  public DuplicateLogger(DedupSettings settings) {
    owner = LogFormat.owner(settings);
    includesIds = settings.includesIds();
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    if (batch.count(RecordOutcome.DUPLICATE) == 0 || !LOG.isDebugEnabled()) {
      return;
    }
    for (int i = 0; i < batch.size(); i++) {
      if (batch.outcome(i) == RecordOutcome.DUPLICATE) {
        ConsumerRecord<?, ?> record = batch.record(i);
        String id = includesIds ? batch.fingerprinter().idText(record) : null;
        LOG.debug(
            "{}-{}@{}{} is a duplicate of {}; action={}{}",
            UserText.printable(batch.topic()),
            record.partition(),
            record.offset(),
            owner,
            UserText.printable(batch.firstCopy(i).toString()),
            batch.action().name().toLowerCase(Locale.ROOT),
            id == null ? "" : ", id=" + UserText.printable(id));
      }
    }
  }
}
