package io.kafkadedup.internal.locate.id;

/**
 * Encodes text as UTF-8 while it is read. A lone surrogate becomes U+FFFD, which {@link
 * ValueDigest} refuses in an id.
 */
public final class TextCursor extends ByteCursor {
  private final CharSequence text;
  private final int start;
  private final Utf8Encoder encoder = new Utf8Encoder();
  private int next;

  /** Positions count chars from {@code start}. */
  public TextCursor(CharSequence text, int start) {
    this.text = text;
    this.start = start;
    this.next = start;
  }

  @Override
  public long position() {
    return (long) next - start;
  }

  @Override
  public void seek(long position) {
    next = (int) Math.min(start + position, text.length());
    encoder.reset();
  }

  @Override
  public int read() {
    if (encoder.hasMore()) {
      return encoder.nextByte();
    }
    if (next >= text.length()) {
      return -1;
    }
    int codePoint = Character.codePointAt(text, next);
    next += Character.charCount(codePoint);
    return encoder.firstByte(codePoint);
  }

  @Override
  public int read(byte[] into, int offset, int length) {
    int maxAscii = encoder.hasMore() ? 0 : Math.min(length, text.length() - next);
    int ascii = 0;
    for (char c; ascii < maxAscii && (c = text.charAt(next + ascii)) < 0x80; ascii++) {
      into[offset + ascii] = (byte) c;
    }
    next += ascii;
    int rest = super.read(into, offset + ascii, length - ascii);
    return ascii == 0 ? rest : ascii + Math.max(0, rest);
  }
}
