package io.kafkadedup.internal.locate.object;

/**
 * The text of a number or boolean, such as a {@code BigDecimal}. In {@code record:content} it is
 * hashed as a number or boolean, so that 1 differs from "1". Everywhere else it is ordinary text.
 */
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
