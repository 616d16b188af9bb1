package io.kafkadedup.internal.hint;

import io.kafkadedup.internal.Suggestions;
import io.kafkadedup.internal.config.NamePatterns;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Finds the items of {@code topics} or {@code groups} that do not match a name but were probably
 * meant to: a typo, or a shell wildcard such as {@code orders*} where a regular expression is
 * expected.
 */
public final class PatternNearMisses {
  private static final Pattern SURELY_A_REGEX = Pattern.compile("[\\[\\]()\\\\]|\\.[*+]");

  private PatternNearMisses() {}

  /** Empty if the patterns match the name. */
  public static List<String> find(NamePatterns patterns, String name) {
    if (patterns.matches(name)) {
      return List.of();
    }
    List<String> near = new ArrayList<>();
    for (String item : patterns.items()) {
      for (String choice : item.split("\\|", -1)) {
        if (!SURELY_A_REGEX.matcher(choice).find()
            && (matchesAsWildcard(choice, name) || Suggestions.isLikelyTypoOf(choice, name))) {
          near.add(choice);
        }
      }
    }
    return near;
  }

  private static boolean matchesAsWildcard(String item, String name) {
    return item.matches("[\\w*.-]+") && name.matches(item.replace(".", "\\.").replace("*", ".*"));
  }
}
