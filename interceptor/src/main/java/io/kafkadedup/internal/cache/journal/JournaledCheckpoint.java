package io.kafkadedup.internal.cache.journal;

/** An encoded checkpoint or chunk with its expiry, as the journal holds it. */
final class JournaledCheckpoint {
  final byte[] bytes;

  /** In epoch milliseconds. */
  final long expiryMs;

  /** The writer of the checkpoint's latest epoch. It is not stored in the topic. */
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
