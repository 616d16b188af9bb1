package io.kafkadedup.internal.cache.journal;

/** A mark's bytes, which only the rule can read. */
final class JournaledCheckpoint {
  final byte[] bytes;

  /** In epoch milliseconds. */
  final long expiry;

  /** The writer whose reading is the mark's latest. It is not stored. */
  final int leader;

  JournaledCheckpoint(byte[] bytes, long expiry) {
    this(bytes, expiry, WriterSequence.NONE.writer);
  }

  JournaledCheckpoint(byte[] bytes, long expiry, int leader) {
    this.leader = leader;
    this.bytes = bytes;
    this.expiry = expiry;
  }
}
