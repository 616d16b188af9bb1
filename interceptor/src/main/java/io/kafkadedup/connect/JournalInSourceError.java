package io.kafkadedup.connect;

/**
 * Fails the task of a source connector that has {@code cache.method=kafka}.
 *
 * <p>A transform is not told whether its connector is a sink or a source, so it can refuse only at
 * the first record. Under {@code errors.tolerance=all}, Connect catches any {@link Exception} from
 * a transform, skips the record and stores its offset, so that every record would be lost. It does
 * not catch an {@link Error}: that fails this one task, and the record is read again later.
 */
final class JournalInSourceError extends Error {
  private static final long serialVersionUID = 1;

  JournalInSourceError() {
    super(
        "cache.method=kafka is for sinks only: the journal restores the ids of a Kafka partition,"
            + " and a source connector reads none. No record has been sent or skipped. Set this"
            + " transform's cache.method to redis or in_memory");
  }
}
