package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.config.ConsumerFramework;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.RedeliveryMode;
import io.kafkadedup.internal.locate.IdScope;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns, once for a consumer, of settings that can lose records under its {@link
 * ConsumerFramework}.
 */
public final class FrameworkWarner {
  private static final Logger LOG = LoggerFactory.getLogger(FrameworkWarner.class);

  /** Flink sets this to -1 in a bounded source, and passes it on to the consumer. */
  private static final String FLINK_DISCOVERY = "partition.discovery.interval.ms";

  private final DedupSettings settings;
  private final boolean discoveryIsOff;
  private boolean done;

  /** Warns now if a known framework is creating the consumer. */
  public FrameworkWarner(DedupSettings settings, Map<String, ?> configuration) {
    this.settings = settings;
    discoveryIsOff = String.valueOf(configuration.get(FLINK_DISCOVERY)).equals("-1");
    done = checkCaller();
  }

  /** Checks once more at the first poll, for a framework that was given a ready-made consumer. */
  public void onPoll() {
    if (!done) {
      done = true;
      checkCaller();
    }
  }

  private boolean checkCaller() {
    ConsumerFramework framework = ConsumerFramework.calling();
    if (framework == null) {
      return false;
    }
    if (settings.redelivery() == RedeliveryMode.DROP_PROCESSED) {
      LOG.warn(
          "dedup.redelivery=drop_processed can lose records under {}: it polls while earlier"
              + " records are still unhandled, and after a crash those would be dropped. Set"
              + " dedup.redelivery=deliver.",
          framework.title);
    }
    String discards = whyRecordsAreDiscarded(framework);
    if (discards != null && settings.scope() != IdScope.PARTITION) {
      LOG.warn(
          "Records can be lost under {} unless you set dedup.scope=partition: {}, and their copies"
              + " in other partitions would be dropped.",
          framework.title,
          discards);
    }
    return true;
  }

  private @Nullable String whyRecordsAreDiscarded(ConsumerFramework framework) {
    if (framework == ConsumerFramework.PARALLEL_CONSUMER) {
      return "after a restart it polls records that it then skips";
    } else if (framework == ConsumerFramework.SPARK
        || (framework == ConsumerFramework.FLINK && discoveryIsOff)) {
      return "a bounded read fetches records past its end, which it then throws away";
    }
    return null;
  }
}
