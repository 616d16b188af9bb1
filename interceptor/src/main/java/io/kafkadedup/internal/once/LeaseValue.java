package io.kafkadedup.internal.once;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a cache holds for an id of the API: a lease, or "done", perhaps with a result. It is a byte
 * for the kind, the token of the operation that wrote it, and the result. See
 * docs/stored-format.md.
 */
public final class LeaseValue {
  private static final byte LEASE = 'L';
  private static final byte DONE = 'D';
  private static final byte DONE_WITH_RESULT = 'R';
  private static final int HEADER_SIZE = 1 + Long.BYTES;

  final byte[] bytes;

  /** Bytes that cannot be read are neither a lease nor done. */
  LeaseValue(byte[] bytes) {
    this.bytes = bytes;
  }

  static LeaseValue lease(long token) {
    return of(LEASE, token, new byte[0]);
  }

  static LeaseValue done(long token, byte @Nullable [] result) {
    return result == null ? of(DONE, token, new byte[0]) : of(DONE_WITH_RESULT, token, result);
  }

  private static LeaseValue of(byte kind, long token, byte[] rest) {
    return new LeaseValue(
        ByteBuffer.allocate(HEADER_SIZE + rest.length).put(kind).putLong(token).put(rest).array());
  }

  public boolean isLease() {
    return bytes.length == HEADER_SIZE && bytes[0] == LEASE;
  }

  public boolean isDone() {
    return hasResult() || (bytes.length == HEADER_SIZE && bytes[0] == DONE);
  }

  public byte @Nullable [] result() {
    return hasResult() ? Arrays.copyOfRange(bytes, HEADER_SIZE, bytes.length) : null;
  }

  int resultSize() {
    return hasResult() ? bytes.length - HEADER_SIZE : 0;
  }

  LeaseValue withoutResult() {
    return done(token(), null);
  }

  /** Of a lease, or of an id that is done. */
  long token() {
    return ByteBuffer.wrap(bytes).getLong(1);
  }

  private boolean hasResult() {
    return bytes.length >= HEADER_SIZE && bytes[0] == DONE_WITH_RESULT;
  }
}
