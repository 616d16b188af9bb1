package io.kafkadedup.internal.locate.json;

import io.kafkadedup.internal.locate.id.Cursor;
import io.kafkadedup.internal.locate.id.Digest;
import io.kafkadedup.internal.locate.id.Finding;
import org.jspecify.annotations.Nullable;

/**
 * What the parser read, in an earlier document, up to the opening quote of the string that a path
 * leads to, such as <code>{"order":{"id":"</code>. In a document that starts the same it would stop
 * at the same place, so it need not be made, and making it costs more than all the rest.
 */
final class Opening {
  private static final int LONGEST = 256;

  /** Where what comes before the id varies, learning it every time would only cost. */
  private static final int MISSES_PER_LESSON = 64;

  private byte @Nullable [] ascii;
  private int misses;

  /** Digests the id of a document that starts the same, or returns null. */
  @Nullable Finding read(JsonSource source, Digest digest) {
    return ascii != null && source.startsWith(ascii)
        ? source.plainString(ascii.length, digest)
        : null;
  }

  /** Notes that the path has led to a string whose content starts at this offset. */
  void learn(JsonSource source, long offset) {
    if (offset > LONGEST || misses++ % MISSES_PER_LESSON != 0) {
      return;
    }
    byte[] start = new byte[(int) offset];
    Cursor cursor = source.cursor();
    for (int i = 0; i < start.length; i++) {
      start[i] = (byte) cursor.read();
      if (start[i] < 0) {
        // Only in ASCII are the offsets of bytes and of chars the same.
        return;
      }
    }
    ascii = start;
  }
}
