package io.kafkadedup.internal.cache.journal;

/** A mark's bytes, which only the rule can read. */
final class JournaledCheckpoint {
  final byte[] bytes;

  /** In epoch milliseconds. */
  final long expiryMs;

  /** The writer whose reading is the mark's latest. It is not stored. */
  final int lastWriterId;

  JournaledCheckpoint(byte[] bytes, long expiryMs) {
    this(bytes, expiryMs, WriterSequence.NONE.writerId);
  }

  JournaledCheckpoint(byte[] bytes, long expiryMs, int lastWriterId) {
    this.lastWriterId = lastWriterId;
    this.bytes = bytes;
    this.expiryMs = expiryMs;
  }
}
