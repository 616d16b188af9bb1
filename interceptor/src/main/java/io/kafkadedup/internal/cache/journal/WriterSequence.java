package io.kafkadedup.internal.cache.journal;

/**
 * Identifies a journal record by its writer and a sequence number, as a producer id and sequence
 * do.
 */
final class WriterSequence {
  /** For a record that a command wrote, which is in no sequence. */
  static final WriterSequence NONE = new WriterSequence(0, 0);

  /** A random number that a process picks for each partition. */
  final int writerId;

  final long number;

  WriterSequence(int writerId, long number) {
    this.writerId = writerId;
    this.number = number;
  }

  boolean isNone() {
    return writerId == 0;
  }

  boolean is(WriterSequence other) {
    return writerId == other.writerId && number == other.number;
  }

  WriterSequence next() {
    return new WriterSequence(writerId, number + 1);
  }
}
