package io.kafkadedup.internal.locate.id;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * Digests the numbers and truth values of {@code record:content}. A number counts by its value,
 * because a deserializer may turn {@code 1.50} into the double 1.5, and {@code 1} into 1.0. For one
 * thread at a time.
 */
public final class NumberNormalizer {
  /** No two decimals of so many digits become the same double, or float. */
  private static final int SAFE_IN_A_DOUBLE = 15;

  private static final int SAFE_IN_A_FLOAT = 6;
  private static final long LARGEST_EXPONENT = 1L << 40;

  private final ValueDigest digest;
  private final StringBuilder normal = new StringBuilder();

  public NumberNormalizer(ValueDigest digest) {
    this.digest = digest;
  }

  /** Takes {@code true}, {@code false} or a number, as JSON or Java writes it. */
  public LookupStatus of(CharSequence literal) {
    char first = literal.charAt(0);
    if (first == 't' || first == 'f') {
      return digest.ofLiteral(literal);
    }
    return normalise(literal) < 0 ? LookupStatus.UNREADABLE : digest.ofLiteral(normal);
  }

  /**
   * Takes a finite Double or Float for the shortest decimal that reads back as it. Before Java 19,
   * {@code toString} sometimes gives a longer one.
   */
  public LookupStatus ofFloating(Number number) {
    boolean isFloat = number instanceof Float;
    int digits = isFloat ? SAFE_IN_A_FLOAT : SAFE_IN_A_DOUBLE;
    double value = number.doubleValue();
    if (Math.abs(value) >= Float.MIN_NORMAL && normalise(number.toString()) <= digits) {
      return digest.ofLiteral(normal);
    }
    for (BigDecimal exact = new BigDecimal(value); ; digits++) {
      String decimal = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN)).toString();
      if (value == (isFloat ? Float.parseFloat(decimal) : Double.parseDouble(decimal))) {
        return of(decimal);
      }
    }
  }

  /**
   * Writes the significant digits and a power of ten, as in {@code -15e-1} for -1.50. Returns how
   * many digits those are, or -1 if this is no number.
   */
  private int normalise(CharSequence number) {
    normal.setLength(0);
    int at = number.charAt(0) == '-' ? 1 : 0;
    int sign = normal.append(number, 0, at).length();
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
          significant = normal.append(c).length();
        } else if (significant > sign) {
          normal.append(c);
        }
      }
    }
    long exponent = exponent(number, at + 1);
    if (significant == sign) {
      normal.setLength(0);
      normal.append('0');
    } else {
      power += normal.length() - significant + exponent;
      normal.setLength(significant);
      normal.append('e').append(power);
    }
    return Math.abs(exponent) < LARGEST_EXPONENT ? significant - sign : -1;
  }

  private static long exponent(CharSequence number, int start) {
    long exponent = 0;
    for (int at = start; at < number.length(); at++) {
      int digit = Character.digit(number.charAt(at), 10);
      exponent = digit < 0 ? exponent : Math.min(10 * exponent + digit, LARGEST_EXPONENT);
    }
    return start < number.length() && number.charAt(start) == '-' ? -exponent : exponent;
  }
}
