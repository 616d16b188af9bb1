package io.kafkadedup.internal.locate;

import com.dynatrace.hash4j.hashing.HashStream128;
import com.dynatrace.hash4j.hashing.HashValue128;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Hashes the digests of an id's parts into a fingerprint, together with a prefix that says where
 * the id is valid: the namespace, and depending on {@link IdScope} the topic and partition. Equal
 * ids in different scopes get different fingerprints.
 */
final class FingerprintScope {
  private static final int PARTITION_AT = 16;
  private static final int PARTS_AT = PARTITION_AT + Integer.BYTES;
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private final boolean byPartition;
  private final String[] names;
  private byte[] message = new byte[PARTS_AT + ValueDigest.BYTES];

  private FingerprintScope(boolean byPartition, String... names) {
    this.byPartition = byPartition;
    this.names = names;
    HashStream128 stream = ValueDigest.HASH.hashStream();
    for (String name : names) {
      stream.putInt(name.length()).putChars(name);
    }
    HashValue128 hash = stream.get();
    ValueDigest.write(message, 0, hash.getMostSignificantBits(), hash.getLeastSignificantBits());
  }

  static FingerprintScope ofRecords(
      String namespace, IdScope scope, String topic, String setting, String value) {
    return scope == IdScope.NAMESPACE
        ? new FingerprintScope(false, "records", namespace)
        : new FingerprintScope(
            scope == IdScope.PARTITION, "records", namespace, topic, setting, value);
  }

  static FingerprintScope ofSuppliedIds(String namespace) {
    return new FingerprintScope(false, "given", namespace);
  }

  /**
   * A scope that shares no fingerprint with this one, nor with one for another value of the
   * setting.
   */
  FingerprintScope with(String setting, String value) {
    String[] more = Arrays.copyOf(names, names.length + 2);
    more[names.length] = setting;
    more[names.length + 1] = value;
    return new FingerprintScope(byPartition, more);
  }

  void setPart(int part, ValueDigest digest) {
    int offset = PARTS_AT + part * ValueDigest.BYTES;
    if (message.length < offset + ValueDigest.BYTES) {
      message = Arrays.copyOf(message, offset + ValueDigest.BYTES);
    }
    digest.writeTo(message, offset);
  }

  HashValue128 hash(int partition, int parts) {
    INTS.set(message, PARTITION_AT, byPartition ? partition : -1);
    return ValueDigest.HASH.hashBytesTo128Bits(message, 0, PARTS_AT + parts * ValueDigest.BYTES);
  }
}
