package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.UserText;
import io.kafkadedup.internal.batch.PartitionBatch;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.event.DedupListener;
import io.kafkadedup.internal.locate.UniqueKey;
import io.kafkadedup.internal.locate.object.ValueTypes;
import io.kafkadedup.internal.report.LogFormat;
import io.kafkadedup.internal.report.PerTopicState;
import io.kafkadedup.internal.rule.RecordOutcome;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns, once for a topic, of what {@code record:content} and {@code record:value} cannot see in a
 * deserialized value: the fields that its class does not map, and its type.
 */
public final class ContentKeyWarner implements DedupListener {
  private static final Logger LOG = LoggerFactory.getLogger(ContentKeyWarner.class);

  private final PerTopicState<ContentTopic> topics;
  private final DedupSettings settings;

  public ContentKeyWarner(DedupSettings settings) {
    this.settings = settings;
    topics =
        new PerTopicState<>(batch -> new ContentTopic(settings.topic(batch.topic()).uniqueKey()));
  }

  @Override
  public void onBatch(PartitionBatch batch) {
    ContentTopic topic = topics.get(batch);
    for (int i = 0; topic.contentKey != null && i < batch.size(); i++) {
      if (batch.outcome(i) != RecordOutcome.BYPASSED) {
        check(batch, batch.record(i).value(), topic);
      }
    }
  }

  private void check(PartitionBatch batch, Object value, ContentTopic topic) {
    String mapped = topic.warnedOfClass ? null : ValueTypes.mappedClass(value);
    if (mapped != null) {
      topic.warnedOfClass = true;
      warn(
          batch,
          topic,
          "sees only the fields that "
              + mapped
              + " maps. Records that differ only in other fields are taken for copies, and are"
              + " LOST. Map every field that tells events apart, deserialize to text, bytes or a"
              + " tree, or use an event id");
    }
    String types = topic.types.check(value);
    if (types != null) {
      warn(
          batch,
          topic,
          "does not include a value's type, and values come as "
              + types
              + ". Records of different types with equal fields are taken for copies, and are LOST."
              + " Add a header that names the type to the key, or use an event id");
    }
  }

  private void warn(PartitionBatch batch, ContentTopic topic, String problem) {
    LOG.warn(
        "{}",
        UserText.printable(
            String.format(
                "%s=%s of topic %s%s %s",
                settings.fullName("unique.key"),
                topic.contentKey,
                batch.topic(),
                LogFormat.owner(settings),
                problem)));
  }

  private static final class ContentTopic {
    /** Null if the topic's id does not include the whole value. */
    final @Nullable UniqueKey contentKey;

    final SecondTypeDetector types = new SecondTypeDetector();
    boolean warnedOfClass;

    ContentTopic(@Nullable UniqueKey key) {
      contentKey = key != null && key.readsWholeValue() ? key : null;
    }
  }
}
