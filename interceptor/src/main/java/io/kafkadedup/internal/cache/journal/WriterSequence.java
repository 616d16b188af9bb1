package io.kafkadedup.internal.cache.journal;

/** Names an entry: who wrote it, and how many that writer had written before. */
final class WriterSequence {
  /** Of an entry by a command, which is in no sequence. */
  static final WriterSequence NONE = new WriterSequence(0, 0);

  /** A random number that a process takes for each partition. */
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
