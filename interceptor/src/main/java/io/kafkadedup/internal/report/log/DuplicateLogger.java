package io.kafkadedup.internal.report.log;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.report.DedupListener;
import io.kafkadedup.internal.rule.RecordOutcome;
import java.util.Locale;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a debug line for each duplicate. */
public final class DuplicateLogger implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(DuplicateLogger.class);

  private final String owner;
  private final boolean showsIds;

  public DuplicateLogger(DedupSettings settings) {
    owner = LogFormat.owner(settings);
    showsIds = settings.showsIds();
  }

  @Override
  public void judged(PartitionBatch slice) {
    if (slice.count(RecordOutcome.DUPLICATE) == 0 || !LOG.isDebugEnabled()) {
      return;
    }
    for (int i = 0; i < slice.size(); i++) {
      if (slice.outcome(i) == RecordOutcome.DUPLICATE) {
        ConsumerRecord<?, ?> record = slice.record(i);
        String id = showsIds ? slice.ids().idText(record) : null;
        LOG.debug(
            "{}-{}@{}{} is a duplicate of {}; action={}{}",
            UserText.printable(slice.topic()),
            record.partition(),
            record.offset(),
            owner,
            UserText.printable(slice.first(i).toString()),
            slice.action().name().toLowerCase(Locale.ROOT),
            id == null ? "" : ", id=" + UserText.printable(id));
      }
    }
  }
}
