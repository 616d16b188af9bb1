package io.kafkadedup.internal.cache.journal;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.config.JournalSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Access to the journal topic, and the two threads that use it: one reads and one appends. Calls
 * fail with a {@link CacheFailure}, after which they may be repeated.
 *
 * <p>In this package a <em>journal partition</em> is a partition of that topic. A plain
 * <em>partition</em> is one of the application's.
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

    int sizeInBytes() {
      return (key == null ? 0 : key.length) + (value == null ? 0 : value.length);
    }
  }

  /** A background thread that runs one task in a loop. */
  interface JournalWorker {
    /** Makes the task run soon. Cheap enough for every batch. */
    void wake();

    /** Stops the thread, and closes the Kafka client that it has used. */
    void stop();
  }

  /** Equal for two clients that reach the same topic with the same settings. */
  Object identity();

  /** The task returns how many milliseconds to wait before its next run, unless it is woken. */
  JournalWorker startReading(LongSupplier runOnce);

  JournalWorker startAppending(LongSupplier runOnce);

  /** How long another process's append usually takes at most to become readable. */
  long maxAppendDelayMs();

  /**
   * A missing journal topic is created, with a number of partitions that suits {@code sourceTopic}.
   */
  int journalPartitionCount(String sourceTopic);

  /**
   * How the topic's settings can lose ids, as far as we may read them. Each problem continues a
   * sentence that begins with the topic's name.
   */
  List<String> topicProblems();

  /** The offset of the first record since a time, or any offset beyond the end if there is none. */
  long offsetForTime(int journalPartition, long since);

  /**
   * The end offset of each journal partition that answers soon. It fails only if none has for a
   * long time.
   */
  Map<Integer, Long> endOffsets(Set<Integer> journalPartitions);

  /**
   * Reads some records, which must exist, from these offsets by journal partition. Advances them.
   */
  List<RawRecord> read(Map<Integer, Long> positions);

  /**
   * Starts to append a record. A failure of the answer concerns this record alone, which may have
   * been stored. An exception from the call itself concerns the whole topic.
   */
  CompletableFuture<Void> append(RawRecord record);

  /** Gives up the appends that are in flight. The next one starts with a new producer. */
  void abortAppends();

  /** Closes the Kafka clients. It is for a caller that has started no worker. */
  void close();

  /** Creates the client of a journal. A test can supply one that simulates the topic. */
  interface JournalClientFactory {
    // Not a constructor reference, which would load Kafka's clients whether or not they are needed.
    JournalClientFactory KAFKA = (settings, maxTtl) -> new KafkaJournalClient(settings, maxTtl);

    /** With a null {@code maxTtl} the client never creates the topic, as it knows no retention. */
    JournalClient create(JournalSettings settings, @Nullable Duration maxTtl);
  }
}
