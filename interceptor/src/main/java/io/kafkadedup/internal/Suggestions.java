package io.kafkadedup.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Recognises typing mistakes in names and values, for "Did you mean" in errors and warnings. */
public final class Suggestions {
  private static final String QUOTES = "\"'\u2018\u2019\u201c\u201d\u201e";

  /** As Spring, shells, Kubernetes, Helm and Windows write them. */
  private static final Pattern PLACEHOLDER =
      Pattern.compile("[$#]\\{.*}|\\$\\(\\w+\\)|\\{\\{.*}}|^\\$[A-Za-z_]\\w*$|^%[A-Za-z_]\\w*%$");

  private static final Pattern COMMENT = Pattern.compile("\\s(#|//)");

  private Suggestions() {}

  /** The nearest of the names, or null if none is near. */
  public static @Nullable String closest(String typed, Collection<String> names) {
    String letters = letters(typed);
    return names.stream()
        .filter(
            name ->
                editDistance(letters, letters(name)) <= Math.max(2, letters.length() / 4)
                    || name.endsWith("." + typed)
                    || name.startsWith(typed + "."))
        .min(Comparator.comparingInt(name -> editDistance(letters, letters(name))))
        .orElse(null);
  }

  /**
   * Whether two names differ only in case and punctuation, in one letter more or less, or in two
   * that have changed places. Names that differ in a digit or a changed letter, as orders-1 and
   * orders-2 do, are often both real.
   */
  public static boolean isLikelyTypoOf(String typed, String real) {
    String a = letters(typed);
    String b = letters(real);
    if (a.equals(b) || Math.min(a.length(), b.length()) < 4) {
      return a.equals(b) && !a.isEmpty();
    }
    int at = Arrays.mismatch(a.toCharArray(), b.toCharArray());
    String longer = (a.length() > b.length() ? a : b).substring(at);
    String other = (a.length() > b.length() ? b : a).substring(at);
    return Character.isLetter(longer.charAt(0))
        && (other.equals(longer.substring(1))
            || (longer.length() > 1
                && other.equals("" + longer.charAt(1) + longer.charAt(0) + longer.substring(2))));
  }

  /**
   * Describes text in a setting's value that was probably not meant to be part of it. Returns the
   * end of a sentence that begins with the value, or null if there is no such text.
   */
  public static @Nullable String strayText(String value) {
    if (PLACEHOLDER.matcher(value).find()) {
      return "holds a placeholder that nothing has filled in.";
    } else if (isQuoted(value)) {
      return "is in quotes, which count as part of it. Remove the quotes.";
    } else if (COMMENT.matcher(value).find() && !value.contains("`")) {
      return "ends in a comment, which counts as part of it. Give that a line of its own.";
    }
    return null;
  }

  public static boolean hasQuotes(String text) {
    return text.chars().anyMatch(c -> QUOTES.indexOf(c) >= 0);
  }

  public static boolean isQuoted(String text) {
    return text.length() > 1
        && hasQuotes(text.substring(0, 1))
        && hasQuotes(text.substring(text.length() - 1));
  }

  private static String letters(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
  }

  private static int editDistance(String from, String to) {
    int[] row = new int[to.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j < row.length; j++) {
        int replace = diagonal + (from.charAt(i) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
