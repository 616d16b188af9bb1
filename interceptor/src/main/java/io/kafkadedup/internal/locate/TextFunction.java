package io.kafkadedup.internal.locate;

import org.jspecify.annotations.Nullable;

/**
 * A {@code lower(...)} or {@code match(...)} in a {@code unique.key}. {@link TextFunctionEvaluator}
 * applies it.
 */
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

  /**
   * Lower-cases text regardless of locale. It goes a code point at a time, because {@link
   * String#toLowerCase} can take quadratic time.
   */
  static String lower(String text) {
    StringBuilder lower = new StringBuilder(text.length());
    for (int at = 0, c; at < text.length(); at += Character.charCount(c)) {
      c = text.codePointAt(at);
      lower.appendCodePoint(Character.toLowerCase(c));
      if (c == CAPITAL_I_WITH_DOT) {
        // Character.toLowerCase maps both U+0130 and I to i, but in Turkish they are different
        // letters. The combining dot keeps ids that differ in them apart.
        lower.append('\u0307');
      }
    }
    return lower.toString();
  }

  /**
   * The normalized form of a call with this argument. It is hashed into stored fingerprints, so it
   * can never change.
   */
  String format(String argument) {
    return pattern == null
        ? "lower(" + argument + ")"
        : "match(" + argument + "," + KeyPart.quoted(pattern.toString()) + ")";
  }
}
