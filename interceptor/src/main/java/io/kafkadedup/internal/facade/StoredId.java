package io.kafkadedup.internal.facade;

import io.kafkadedup.internal.rule.RecordLocation;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What a cache holds for an id: where its first copy is, and until when. */
public final class StoredId {
  public final String topic;
  public final int partition;
  public final long offset;

  /** Null if it is unknown. */
  public final @Nullable Instant expiry;

  StoredId(RecordLocation firstCopy, @Nullable Instant expiry) {
    this.topic = firstCopy.partitionEpoch().topic();
    this.partition = firstCopy.partitionEpoch().partition();
    this.offset = firstCopy.offset();
    this.expiry = expiry;
  }

  /** Such as {@code orders-0@17}. */
  @Override
  public String toString() {
    return topic + "-" + partition + "@" + offset;
  }
}
