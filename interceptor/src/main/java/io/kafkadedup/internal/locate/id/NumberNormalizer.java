package io.kafkadedup.internal.locate.id;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * Digests the numbers and booleans of {@code record:content}. A number counts by its value, not its
 * text, because a deserializer may turn {@code 1.50} into the double 1.5, and {@code 1} into 1.0,
 * and the id must be the same with any deserializer. Not thread-safe.
 */
public final class NumberNormalizer {
  /** No two decimals with at most this many significant digits round to the same normal double. */
  private static final int DOUBLE_SAFE_DIGITS = 15;

  private static final int FLOAT_SAFE_DIGITS = 6;
  private static final long MAX_EXPONENT = 1L << 40;

  private final ValueDigest digest;
  private final StringBuilder normalized = new StringBuilder();

  public NumberNormalizer(ValueDigest digest) {
    this.digest = digest;
  }

  /** Digests {@code true}, {@code false} or a number, as JSON or Java writes it. */
  public LookupStatus of(CharSequence literal) {
    char first = literal.charAt(0);
    if (first == 't' || first == 'f') {
      return digest.ofLiteral(literal);
    }
    return normalize(literal) < 0 ? LookupStatus.UNREADABLE : digest.ofLiteral(normalized);
  }

  /**
   * Digests a finite Double or Float as the shortest decimal that parses back to it, which is most
   * likely what the producer sent. {@code toString} alone will not do: before Java 19 it sometimes
   * gives a longer decimal, so the fingerprint would depend on the JDK.
   */
  public LookupStatus ofFloating(Number number) {
    boolean isFloat = number instanceof Float;
    int digits = isFloat ? FLOAT_SAFE_DIGITS : DOUBLE_SAFE_DIGITS;
    double value = number.doubleValue();
    if (Math.abs(value) >= Float.MIN_NORMAL && normalize(number.toString()) <= digits) {
      return digest.ofLiteral(normalized);
    }
    for (BigDecimal exact = new BigDecimal(value); ; digits++) {
      String decimal = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN)).toString();
      if (value == (isFloat ? Float.parseFloat(decimal) : Double.parseDouble(decimal))) {
        return of(decimal);
      }
    }
  }

  /**
   * Writes the significant digits and a power of ten to {@link #normalized}, as in {@code -15e-1}
   * for -1.50. Returns the number of significant digits, or -1 if the text is not a number or its
   * exponent is out of range.
   */
  private int normalize(CharSequence number) {
    normalized.setLength(0);
    int at = number.charAt(0) == '-' ? 1 : 0;
    int sign = normalized.append(number, 0, at).length();
    int significant = sign;
    long power = 0;
    boolean inFraction = false;
    for (char c; at < number.length() && (c = number.charAt(at)) != 'e' && c != 'E'; at++) {
      if (c == '.') {
        inFraction = true;
      } else if (c < '0' || c > '9') {
        return -1;
      } else {
        power -= inFraction ? 1 : 0;
        if (c != '0') {
          significant = normalized.append(c).length();
        } else if (significant > sign) {
          normalized.append(c);
        }
      }
    }
    long exponent = exponent(number, at + 1);
    if (significant == sign) {
      normalized.setLength(0);
      normalized.append('0');
    } else {
      power += normalized.length() - significant + exponent;
      normalized.setLength(significant);
      normalized.append('e').append(power);
    }
    return Math.abs(exponent) < MAX_EXPONENT ? significant - sign : -1;
  }

  private static long exponent(CharSequence number, int start) {
    long exponent = 0;
    for (int at = start; at < number.length(); at++) {
      int digit = Character.digit(number.charAt(at), 10);
      exponent = digit < 0 ? exponent : Math.min(10 * exponent + digit, MAX_EXPONENT);
    }
    return start < number.length() && number.charAt(start) == '-' ? -exponent : exponent;
  }
}
