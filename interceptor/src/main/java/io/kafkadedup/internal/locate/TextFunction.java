package io.kafkadedup.internal.locate;

import org.jspecify.annotations.Nullable;

/** A {@code lower} or a {@code match} around a part. */
final class TextFunction {
  static final TextFunction LOWER = new TextFunction(null);

  private static final int CAPITAL_I_WITH_DOT = 0x130;

  private final @Nullable TextPattern pattern;

  TextFunction(@Nullable TextPattern pattern) {
    this.pattern = pattern;
  }

  /** Null for {@link #LOWER}. */
  @Nullable TextPattern pattern() {
    return pattern;
  }

  /** A code point at a time, because {@link String#toLowerCase} can take quadratic time. */
  static String lower(String text) {
    StringBuilder lower = new StringBuilder(text.length());
    for (int at = 0, c; at < text.length(); at += Character.charCount(c)) {
      c = text.codePointAt(at);
      lower.appendCodePoint(Character.toLowerCase(c));
      if (c == CAPITAL_I_WITH_DOT) {
        // In Turkish it is another letter than I.
        lower.append('\u0307');
      }
    }
    return lower.toString();
  }

  /** The normalised form. Fingerprints cover it, so it can never change. */
  String format(String argument) {
    return pattern == null
        ? "lower(" + argument + ")"
        : "match(" + argument + "," + KeyPart.quoted(pattern.toString()) + ")";
  }
}
