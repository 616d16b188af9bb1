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

  /** A count that may apply to a group, and so multiply the counts inside it. */
  private static final java.util.regex.Pattern GROUP_REPETITION =
      java.util.regex.Pattern.compile("(?:\\)|\\\\E)\\{(?:\\d+,)?(\\d{1,4}),?}");

  private static final java.util.regex.Pattern IGNORES_CASE =
      java.util.regex.Pattern.compile("\\(\\?[msU]*i");

  private static final java.util.regex.Pattern HEX_ESCAPE =
      java.util.regex.Pattern.compile("\\\\x\\{0*(\\p{XDigit}{1,6})}");

  /** RE2/J's compiler never ends if it has to fold this letter, or a range that holds it. */
  private static final int FIRST_UNFOLDABLE = 0x1C80;

  private final Pattern pattern;

  /** Throws {@link IllegalArgumentException} saying what is wrong with the pattern. */
  TextPattern(String regex) {
    // The compiler writes repetitions out, and would fill the heap before it could be asked.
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

  /** How many texts a match gives. */
  int resultCount() {
    return Math.max(1, pattern.groupCount());
  }

  boolean canSearch(String text) {
    return (long) text.length() * pattern.programSize() <= MAX_STEPS;
  }

  /** The first match's groups, or all of it if it has none. A group that took no part is null. */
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
        "the pattern is too large; write + or * in the place of a high count such as {500}");
  }
}
