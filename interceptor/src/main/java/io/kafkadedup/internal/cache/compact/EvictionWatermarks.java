package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.PartitionReadEpoch;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * For each partition, the latest record whose entry a journal's table has evicted. That entry may
 * have been a tombstone's, and an earlier id without it would drop the record that brings its row
 * back. Restored entries can leave in any order, as their writers' clocks, ttls and delays differ.
 * So whatever lies before the watermark counts as evicted too.
 */
final class EvictionWatermarks {
  private static final int MIN_CLEAN_UP_SIZE = 1024;

  private static final class Watermark {
    long epoch;
    long offset;

    /**
     * A tombstone's entry outlives its ids, so the watermark covers none that expires after this
     * time.
     */
    long expiryMs;
  }

  private final Map<TopicPartition, Watermark> byPartition = new HashMap<>();
  private int cleanUpAtSize = MIN_CLEAN_UP_SIZE;

  // Entries are evicted in runs of one epoch.
  private @Nullable PartitionReadEpoch lastEpoch;
  private Watermark lastWatermark = new Watermark();

  @SuppressWarnings("ReferenceEquality")
  void onEvicted(PartitionReadEpoch epoch, long offset, long expiryMs, long now) {
    if (epoch != lastEpoch) {
      if (byPartition.size() >= cleanUpAtSize) {
        byPartition.values().removeIf(watermark -> watermark.expiryMs <= now);
        cleanUpAtSize = Math.max(MIN_CLEAN_UP_SIZE, 2 * byPartition.size());
      }
      lastEpoch = epoch;
      lastWatermark = byPartition.computeIfAbsent(partitionOf(epoch), absent -> new Watermark());
    }
    lastWatermark.expiryMs = Math.max(lastWatermark.expiryMs, expiryMs);
    if (!isBefore(epoch, offset, lastWatermark)) {
      lastWatermark.epoch = epoch.epoch();
      lastWatermark.offset = offset;
    }
  }

  /** Whether an entry that may have been a tombstone after this one has been evicted. */
  boolean covers(PartitionReadEpoch epoch, long offset, long expiryMs) {
    Watermark watermark = byPartition.isEmpty() ? null : byPartition.get(partitionOf(epoch));
    return watermark != null
        && expiryMs <= watermark.expiryMs
        && isBefore(epoch, offset, watermark);
  }

  private static boolean isBefore(PartitionReadEpoch epoch, long offset, Watermark watermark) {
    return epoch.epoch() == watermark.epoch
        ? offset < watermark.offset
        : epoch.epoch() < watermark.epoch;
  }

  private static TopicPartition partitionOf(PartitionReadEpoch epoch) {
    return new TopicPartition(epoch.topic(), epoch.partition());
  }
}
