package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.config.JournalSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The journal's topic, and the threads that work on it. One worker reads and another appends. Their
 * calls block, and fail with a {@link CacheFailure}, after which they may be made again.
 *
 * <p>A partition of this topic is called a <em>slot</em>, to tell it from the application's.
 */
public interface JournalClient {

  /** One record of the topic. */
  final class RawRecord {
    final int journalPartition;
    final long offset;
    final byte @Nullable [] key;
    final byte @Nullable [] value;

    RawRecord(int journalPartition, long offset, byte @Nullable [] key, byte @Nullable [] value) {
      this.journalPartition = journalPartition;
      this.offset = offset;
      this.key = key;
      this.value = value;
    }
  }

  /** Does one job over and over. */
  interface JournalWorker {
    /** Asks for a turn soon. Cheap enough for every batch. */
    void wake();

    /** Ends the work, and closes what it has used. */
    void stop();
  }

  /** Equal for logs that can stand in for each other. */
  Object identity();

  /** A turn returns the milliseconds until the next, unless it is woken. */
  JournalWorker startReading(LongSupplier runOnce);

  JournalWorker startAppending(LongSupplier runOnce);

  /** The longest that another process's append is usually under way. */
  long maxAppendDelayMs();

  /** The number of slots. A missing topic is made, big enough for the topic that is named. */
  int journalPartitionCount(String sourceTopic);

  /** The offset to read from, for all that was appended since a time; beyond the end if none. */
  long offsetForTime(int journalPartition, long since);

  /** The offset after the last of each slot. */
  Map<Integer, Long> endOffsets(Set<Integer> journalPartitionCount);

  /** Reads some of the records that are known to be there, and moves the positions on. */
  List<RawRecord> read(Map<Integer, Long> positions);

  /** Returns when all are stored. After a failure, any of them may be. */
  void append(List<RawRecord> records);

  /** For a caller that has started no worker. */
  void close();

  /** Creates the client of a journal. A test can supply one that simulates the topic. */
  interface JournalClientFactory {
    // Not a constructor reference, which would load Kafka's clients whether or not they are needed.
    JournalClientFactory KAFKA = (settings, maxTtl) -> new KafkaJournalClient(settings, maxTtl);

    /** With a null {@code maxTtl} the client never creates the topic, as it knows no retention. */
    JournalClient create(JournalSettings settings, @Nullable Duration maxTtl);
  }
}
