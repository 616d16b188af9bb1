package io.kafkadedup.internal.locate.id;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.HashStream128;
import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hasher128;
import com.dynatrace.hash4j.hashing.Hashing;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Holds the <i>digest</i> of the value that was read last: a byte for its kind and a 128-bit hash
 * of its content. Two values are the same id if their digests are equal. Text, bytes and integers
 * are all of one kind and are hashed as UTF-8, so {@code 42L}, {@code "42"} and a header with the
 * bytes of {@code 42} are one id.
 *
 * <p>Each {@code of...} method overwrites the digest, so that one instance serves all records. Not
 * thread-safe. Stored fingerprints are computed from digests, so their definition, in
 * docs/stored-format.md, can never change.
 */
public final class ValueDigest {
  /** The length of a digest as {@link #writeTo} writes it. */
  public static final int BYTES = 17;

  public static final Hasher128 HASH = Hashing.xxh3_128();

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final byte FIRST_BYTE_OF_REPLACEMENT = (byte) 0xEF;

  private final byte[] buffer = new byte[512];
  private final @Nullable ValueListener listener;
  private byte kind;
  private long high;
  private long low;

  public ValueDigest() {
    this(null);
  }

  /** A digest that also passes each value to {@code listener}. */
  public ValueDigest(@Nullable ValueListener listener) {
    this.listener = listener;
  }

  public LookupStatus ofNull() {
    set('N', 0, 0);
    return LookupStatus.NULL;
  }

  public LookupStatus ofFraction(double value) {
    set('F', 0, Double.doubleToLongBits(value));
    return LookupStatus.FOUND;
  }

  /**
   * Digests a boolean or normalized number from {@link NumberNormalizer}. These have a kind of
   * their own, so that in {@code record:content} {@code true} differs from {@code "true"}.
   */
  LookupStatus ofLiteral(CharSequence literal) {
    LookupStatus status = ofText(literal);
    kind = 'V';
    return status;
  }

  public LookupStatus ofLong(long value) {
    int start = buffer.length;
    long rest = value;
    do {
      buffer[--start] = (byte) ('0' + Math.abs(rest % 10));
      rest /= 10;
    } while (rest != 0);
    if (value < 0) {
      buffer[--start] = '-';
    }
    return ofAscii(buffer, start, buffer.length - start);
  }

  public LookupStatus ofText(CharSequence text) {
    int length = text.length();
    return copyAscii(text, 0, length)
        ? ofAscii(buffer, 0, length)
        : ofUtf8(new TextCursor(text, 0));
  }

  /** Digests a range of chars that are known to be ASCII. */
  public LookupStatus ofAscii(CharSequence text, int start, int end) {
    return copyAscii(text, start, end)
        ? ofAscii(buffer, 0, end - start)
        : ofText(CharBuffer.wrap(text, start, end));
  }

  /**
   * Digests a range of bytes without checking them. They need not be ASCII, but the caller must
   * know that they contain no U+FFFD.
   */
  public LookupStatus ofAscii(byte[] bytes, int offset, int length) {
    if (listener != null) {
      listener.onText(bytes, offset, length);
    }
    setText(HASH.hashBytesTo128Bits(bytes, offset, length));
    if (length == 0) {
      return LookupStatus.EMPTY;
    }
    return PlaceholderText.matches(bytes, offset, length)
        ? LookupStatus.PLACEHOLDER
        : LookupStatus.FOUND;
  }

  /**
   * Digests bytes, which may be binary. Returns {@code LOSSY} if they are UTF-8 with a U+FFFD in
   * it.
   */
  public LookupStatus ofBytes(byte[] bytes, int offset, int length) {
    for (int i = offset; i < offset + length; i++) {
      if (bytes[i] == FIRST_BYTE_OF_REPLACEMENT) {
        return ofStream(new ByteBufferCursor(ByteBuffer.wrap(bytes, offset, length)), false);
      }
    }
    return ofAscii(bytes, offset, length);
  }

  @SuppressWarnings("ByteBufferBackingArray") // hasArray() is asked, and the offset is added.
  public LookupStatus ofBytes(ByteBuffer bytes) {
    return bytes.hasArray()
        ? ofBytes(bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining())
        : ofStream(new ByteBufferCursor(bytes), false);
  }

  /**
   * Digests the rest of a cursor. Returns {@code LOSSY} if that is not UTF-8, or contains U+FFFD.
   */
  public LookupStatus ofUtf8(ByteCursor text) {
    return ofStream(text, true);
  }

  /** Makes the name of its type a part of the value that was digested last. */
  public void addType(String name) {
    writeTo(buffer, 0);
    HashValue128 hash =
        HASH.hashStream().putBytes(buffer, 0, BYTES).putBytes(name.getBytes(UTF_8)).get();
    set('C', hash.getMostSignificantBits(), hash.getLeastSignificantBits());
  }

  public void writeTo(byte[] bytes, int offset) {
    bytes[offset] = kind;
    write(bytes, offset + 1, high, low);
  }

  /** Writes a 128-bit number in little-endian order. */
  public static void write(byte[] bytes, int offset, long high, long low) {
    LONGS.set(bytes, offset, low);
    LONGS.set(bytes, offset + Long.BYTES, high);
  }

  /** 32 bits of the digest, for comparisons that decide nothing about a record. */
  public int shortHash() {
    return (int) (low ^ (low >>> 32)) + kind;
  }

  long low() {
    return low;
  }

  void setCollection(char kind, long high, long low) {
    if (listener != null) {
      listener.onCollectionEnd(kind == 'M');
    }
    set(kind, high, low);
  }

  private boolean copyAscii(CharSequence text, int start, int end) {
    if (end - start > buffer.length) {
      return false;
    }
    int all = 0;
    for (int i = start; i < end; i++) {
      char c = text.charAt(i);
      all |= c;
      buffer[i - start] = (byte) c;
    }
    return all < 0x80;
  }

  private LookupStatus ofStream(ByteCursor bytes, boolean mustBeText) {
    Utf8Check check = new Utf8Check();
    int count = fill(bytes, check);
    LookupStatus status = ofAscii(buffer, 0, count);
    if (count == buffer.length) {
      HashStream128 stream = HASH.hashStream();
      stream.putBytes(buffer);
      while ((count = fill(bytes, check)) > 0) {
        stream.putBytes(buffer, 0, count);
        if (status == LookupStatus.PLACEHOLDER && !PlaceholderText.isBlank(buffer, 0, count)) {
          status = LookupStatus.FOUND;
        }
        if (listener != null) {
          listener.onMoreText(buffer, count);
        }
      }
      setText(stream.get());
    }
    // A decoder writes U+FFFD for bytes that it cannot decode, so different ids may have become the
    // same text. Such text is no id, and its record is not dropped as a duplicate of another. Bytes
    // that are not valid UTF-8 were never decoded: they are a binary id, in which the three bytes
    // of U+FFFD occur only by chance, unless the caller expected text.
    boolean lossy = check.isValid() ? check.sawReplacement() : mustBeText;
    return lossy ? LookupStatus.LOSSY : status;
  }

  private int fill(ByteCursor bytes, Utf8Check check) {
    int count = Math.max(0, bytes.read(buffer, 0, buffer.length));
    check.accept(buffer, count);
    return count;
  }

  private void setText(HashValue128 hash) {
    set('T', hash.getMostSignificantBits(), hash.getLeastSignificantBits());
  }

  private void set(char kind, long high, long low) {
    this.kind = (byte) kind;
    this.high = high;
    this.low = low;
  }
}
