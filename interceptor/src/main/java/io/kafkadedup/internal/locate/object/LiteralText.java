package io.kafkadedup.internal.locate.object;

/** The text of a number or a truth value. Only {@code record:content} tells it from other text. */
final class LiteralText implements CharSequence {
  private final String text;

  LiteralText(Object value) {
    this.text = value.toString();
  }

  @Override
  public int length() {
    return text.length();
  }

  @Override
  public char charAt(int index) {
    return text.charAt(index);
  }

  @Override
  public CharSequence subSequence(int start, int end) {
    return text.subSequence(start, end);
  }

  @Override
  public String toString() {
    return text;
  }
}
