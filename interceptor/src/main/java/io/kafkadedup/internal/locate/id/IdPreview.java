package io.kafkadedup.internal.locate.id;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Keeps the first 128 bytes of the value that was digested last, for showing an id to the user.
 * Unprintable text is shown in hexadecimal, so that it cannot forge log lines, and a collection as
 * <code>{...}</code> or {@code [...]}.
 */
public final class IdPreview implements ValueListener {
  private static final int MAX_BYTES = 128;

  private String preview = "";

  @Override
  public void onText(byte[] bytes, int offset, int length) {
    int count = Math.min(length, MAX_BYTES);
    // Do not cut a UTF-8 sequence in two.
    while (count < length && count > MAX_BYTES - 3 && (bytes[offset + count] & 0xC0) == 0x80) {
      count--;
    }
    String text = new String(bytes, offset, count, UTF_8);
    preview =
        (text.chars().allMatch(IdPreview::isPrintable) ? text : hex(bytes, offset, count))
            + (count < length ? "..." : "");
  }

  @Override
  public void onCollectionEnd(boolean isMap) {
    preview = isMap ? "{...}" : "[...]";
  }

  @Override
  public String toString() {
    return preview;
  }

  private static boolean isPrintable(int c) {
    int type = Character.getType(c);
    return c != Utf8Check.REPLACEMENT
        && type != Character.CONTROL
        && type != Character.FORMAT
        && type != Character.LINE_SEPARATOR
        && type != Character.PARAGRAPH_SEPARATOR;
  }

  private static String hex(byte[] bytes, int offset, int count) {
    StringBuilder hex = new StringBuilder("0x");
    for (int i = offset; i < offset + count; i++) {
      hex.append(Character.forDigit((bytes[i] >> 4) & 0xF, 16));
      hex.append(Character.forDigit(bytes[i] & 0xF, 16));
    }
    return hex.toString();
  }
}
