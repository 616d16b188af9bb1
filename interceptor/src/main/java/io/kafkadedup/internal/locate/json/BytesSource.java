package io.kafkadedup.internal.locate.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import io.kafkadedup.internal.locate.id.ByteBufferCursor;
import io.kafkadedup.internal.locate.id.ByteCursor;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** A JSON document in UTF-8 bytes. */
@SuppressWarnings("ByteBufferBackingArray") // hasArray() is asked, and the offset is added.
final class BytesSource extends JsonSource {
  private final ByteBuffer bytes;
  private final int start;

  private BytesSource(ByteBuffer bytes, int start) {
    this.bytes = bytes;
    this.start = start;
  }

  /**
   * Skips any schema registry prefix, byte-order mark and white space, and returns the document
   * that starts there, or null. For UTF-16 that is a {@link TextSource}.
   */
  static @Nullable JsonSource of(ByteBuffer bytes) {
    int start = bytes.position();
    if (byteAt(bytes, start) < '\t' && utf16Order(bytes, start) == null) {
      start += RegistryFraming.lengthInBytes(i -> byteAt(bytes, bytes.position() + i));
    }
    ByteOrder order = utf16Order(bytes, start);
    if (order != null) {
      return TextSource.of(bytes.duplicate().position(start).order(order).asCharBuffer());
    }
    if (byteAt(bytes, start) == 0xEF
        && byteAt(bytes, start + 1) == 0xBB
        && byteAt(bytes, start + 2) == 0xBF) {
      start += 3;
    }
    while (isSpace(byteAt(bytes, start))) {
      start++;
    }
    return startsDocument(byteAt(bytes, start)) ? new BytesSource(bytes, start) : null;
  }

  /**
   * Recognizes UTF-16 by its byte-order mark, or by the zero byte in JSON's first character. Null
   * for other bytes.
   */
  private static @Nullable ByteOrder utf16Order(ByteBuffer bytes, int start) {
    int first = byteAt(bytes, start);
    int second = byteAt(bytes, start + 1);
    if ((first == 0xFE && second == 0xFF)
        || (first == 0 && (startsDocument(second) || isSpace(second)))) {
      return ByteOrder.BIG_ENDIAN;
    }
    if ((first == 0xFF && second == 0xFE)
        || (second == 0 && (startsDocument(first) || isSpace(first)))) {
      return ByteOrder.LITTLE_ENDIAN;
    }
    return null;
  }

  private static int byteAt(ByteBuffer bytes, int index) {
    return index < bytes.limit() ? bytes.get(index) & 0xFF : -1;
  }

  @Override
  JsonParser parser(JsonFactory factory) throws IOException {
    return bytes.hasArray()
        ? factory.createParser(bytes.array(), bytes.arrayOffset() + start, size())
        : factory.createParser(cursor());
  }

  @Override
  ByteCursor cursor() {
    return new ByteBufferCursor(bytes.duplicate().position(start));
  }

  @Override
  int size() {
    return bytes.limit() - start;
  }

  @Override
  FastJsonScanner scanner() {
    return bytes.hasArray()
        ? new FastJsonScanner(this, bytes.array(), bytes.arrayOffset() + start)
        : super.scanner();
  }

  @Override
  @Nullable LookupStatus digestPlainString(int offset, ValueDigest digest) {
    if (!bytes.hasArray()) {
      return null;
    }
    byte[] array = bytes.array();
    int first = bytes.arrayOffset() + start + offset;
    int limit = bytes.arrayOffset() + bytes.limit();
    int end = FastJsonScanner.endOfPlain(array, first, limit);
    return end < limit && array[end] == '"' && array[first - 1] == '"'
        ? digest.ofAscii(array, first, end - first)
        : null;
  }
}
