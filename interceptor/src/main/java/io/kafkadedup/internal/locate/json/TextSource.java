package io.kafkadedup.internal.locate.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import io.kafkadedup.internal.locate.id.ByteCursor;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.TextCursor;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import org.jspecify.annotations.Nullable;

/** A JSON document in a {@code String} or other {@link CharSequence}. */
final class TextSource extends JsonSource {
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  private final CharSequence text;
  private final int start;

  private TextSource(CharSequence text, int start) {
    this.text = text;
    this.start = start;
  }

  static @Nullable JsonSource of(CharSequence text) {
    int length = text.length();
    int start = length > 0 && text.charAt(0) < '\t' ? RegistryFraming.lengthInChars(text) : 0;
    if (start < length && text.charAt(start) == BYTE_ORDER_MARK) {
      start++;
    }
    while (start < length && isSpace(text.charAt(start))) {
      start++;
    }
    return start < length && startsDocument(text.charAt(start))
        ? new TextSource(text, start)
        : null;
  }

  @Override
  JsonParser parser(JsonFactory factory) throws IOException {
    return start == 0 && text instanceof String
        ? factory.createParser((String) text)
        : factory.createParser(new CharBufferReader(CharBuffer.wrap(text, start, text.length())));
  }

  @Override
  ByteCursor cursor() {
    return new TextCursor(text, start);
  }

  @Override
  int size() {
    return text.length() - start;
  }

  @Override
  byte[] copy(int count) {
    // For most strings this is a plain copy of memory.
    return text.subSequence(start, start + count).toString().getBytes(ISO_8859_1);
  }

  @Override
  @Nullable LookupStatus digestPlainString(int offset, ValueDigest digest) {
    int first = start + offset;
    int limit = text.length();
    int end = first;
    while (end < limit && isPlain(text.charAt(end))) {
      end++;
    }
    return end < limit && text.charAt(end) == '"' && text.charAt(first - 1) == '"'
        ? digest.ofAscii(text, first, end)
        : null;
  }

  private static final class CharBufferReader extends Reader {
    private final CharBuffer chars;

    CharBufferReader(CharBuffer chars) {
      this.chars = chars;
    }

    @Override
    public int read(char[] into, int offset, int length) {
      int count = Math.min(length, chars.remaining());
      chars.get(into, offset, count);
      return count == 0 && length > 0 ? -1 : count;
    }

    @Override
    public void close() {}
  }
}
