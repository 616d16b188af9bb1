package io.kafkadedup.internal.locate;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The regular expression of a {@code match}. It runs inside {@code poll}, on text that anybody may
 * have sent, so the JDK's engine will not do: that can take exponential time, and stack for each
 * character. RE2/J takes at most one step for each character and instruction, and stack for the
 * instructions alone. Both numbers are bounded here.
 */
final class TextPattern {
  private static final int MAX_INSTRUCTIONS = 1000;
  private static final long MAX_STEPS = 50_000_000;

  /** A repetition count that may apply to a group, and so multiply the counts inside that group. */
  private static final java.util.regex.Pattern GROUP_REPETITION =
      java.util.regex.Pattern.compile("(?:\\)|\\\\E)\\{(?:\\d+,)?(\\d{1,4}),?}");

  private static final java.util.regex.Pattern IGNORES_CASE =
      java.util.regex.Pattern.compile("\\(\\?[msU]*i");

  private static final java.util.regex.Pattern HEX_ESCAPE =
      java.util.regex.Pattern.compile("\\\\x\\{0*(\\p{XDigit}{1,6})}");

  /**
   * Under {@code (?i)}, RE2/J's compiler loops forever on this letter, or a range that contains it.
   */
  private static final int FIRST_UNFOLDABLE = 0x1C80;

  private final Pattern pattern;

  /** Throws {@link IllegalArgumentException} saying what is wrong with the pattern. */
  TextPattern(String regex) {
    // RE2/J expands repetition counts as it compiles, so ((x{1000}){1000}){1000} would fill the
    // heap before programSize() could be checked. Estimate the expansion first.
    double copies =
        GROUP_REPETITION
            .matcher(regex)
            .results()
            .mapToDouble(count -> Math.max(1, Integer.parseInt(count.group(1))))
            .reduce(1, (a, b) -> a * b);
    if (copies > MAX_INSTRUCTIONS) {
      throw tooLarge();
    } else if (IGNORES_CASE.matcher(regex).find() && maxCodePointIn(regex) >= FIRST_UNFOLDABLE) {
      throw new IllegalArgumentException(
          "with (?i), a pattern cannot name a character from U+1C80 on; match lower(PART) instead");
    }
    try {
      pattern = Pattern.compile(regex);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          "the pattern has an error: "
              + e.getDescription()
              + " at "
              + e.getPattern()
              + ". Patterns are in RE2's syntax, which has no look-ahead, look-behind or"
              + " back-reference; put the id in a group, as in <Ref>([^<]+)</Ref>",
          e);
    } catch (StackOverflowError e) {
      throw tooLarge();
    }
    if (pattern.programSize() > MAX_INSTRUCTIONS) {
      throw tooLarge();
    }
  }

  /** The length of the array that {@link #search} returns. */
  int resultCount() {
    return Math.max(1, pattern.groupCount());
  }

  /** Whether a search of this text is certain to take at most {@link #MAX_STEPS}. */
  boolean canSearch(String text) {
    return (long) text.length() * pattern.programSize() <= MAX_STEPS;
  }

  /**
   * The groups of the first match, or the whole match if the pattern has no groups. A group that
   * took no part in the match is null. Returns null if nothing matches.
   */
  @Nullable String @Nullable [] search(String text) {
    Matcher matcher = pattern.matcher(text);
    if (!matcher.find()) {
      return null;
    }
    @Nullable String[] groups = new String[resultCount()];
    for (int i = 0; i < groups.length; i++) {
      groups[i] = matcher.group(pattern.groupCount() == 0 ? 0 : i + 1);
    }
    return groups;
  }

  @Override
  public String toString() {
    return pattern.pattern();
  }

  private static int maxCodePointIn(String regex) {
    IntStream escaped =
        HEX_ESCAPE.matcher(regex).results().mapToInt(hex -> Integer.parseInt(hex.group(1), 16));
    return IntStream.concat(regex.codePoints(), escaped).max().orElse(0);
  }

  private static IllegalArgumentException tooLarge() {
    return new IllegalArgumentException(
        "the pattern is too large; use + or * instead of a high count such as {500}");
  }
}
