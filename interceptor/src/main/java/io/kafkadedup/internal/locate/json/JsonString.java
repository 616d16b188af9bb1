package io.kafkadedup.internal.locate.json;

import io.kafkadedup.internal.locate.id.ByteCursor;
import io.kafkadedup.internal.locate.id.Utf8Encoder;

/**
 * Streams the content of a JSON string as unescaped UTF-8. Jackson is not asked for the content,
 * for two reasons: it would copy a string of any size, and it decodes different malformed bytes to
 * the same chars, which would make different ids equal.
 */
@SuppressWarnings("InputStreamSlowMultibyteRead") // Escapes make it a byte at a time anyway.
final class JsonString extends ByteCursor {
  private static final String ESCAPES = "\"\\/bfnrt";
  private static final String ESCAPED = "\"\\/\b\f\n\r\t";

  private final ByteCursor source;
  private final Utf8Encoder encoder = new Utf8Encoder();
  private long position;
  private boolean ended;
  private boolean complete;

  /** {@code source} is just past the opening quote. */
  JsonString(ByteCursor source) {
    this.source = source;
  }

  /**
   * Whether reading ended at the closing quote, and not at a bad escape, a control character or the
   * end of the input.
   */
  boolean isComplete() {
    return complete;
  }

  void resetPosition() {
    position = 0;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public void seek(long target) {
    while (position < target && !ended) {
      read();
    }
  }

  @Override
  public int read() {
    int next = ended ? -1 : encoder.hasMore() ? encoder.nextByte() : unescape();
    if (next < 0) {
      ended = true;
    } else {
      position++;
    }
    return next;
  }

  private int unescape() {
    int next = source.read();
    if (next != '\\') {
      complete = next == '"';
      return complete || next < ' ' ? -1 : next;
    }
    int unit = escapedUnit();
    if (unit >= Character.MIN_HIGH_SURROGATE && unit <= Character.MAX_HIGH_SURROGATE) {
      int low = source.read() == '\\' ? escapedUnit() : -1;
      boolean paired = low >= Character.MIN_LOW_SURROGATE && low <= Character.MAX_LOW_SURROGATE;
      unit = paired ? Character.toCodePoint((char) unit, (char) low) : -1;
    }
    return unit < 0 ? -1 : encoder.firstByte(unit);
  }

  private int escapedUnit() {
    int letter = source.read();
    if (letter != 'u') {
      int known = ESCAPES.indexOf(letter);
      return known < 0 ? -1 : ESCAPED.charAt(known);
    }
    int unit = 0;
    for (int i = 0; i < 4; i++) {
      int digit = Character.digit(source.read(), 16);
      if (digit < 0) {
        return -1;
      }
      unit = (unit << 4) | digit;
    }
    return unit;
  }
}
