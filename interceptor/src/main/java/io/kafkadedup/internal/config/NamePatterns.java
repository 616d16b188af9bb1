package io.kafkadedup.internal.config;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The value of {@code topics} or {@code groups}: regular expressions, separated by commas. */
public final class NamePatterns {
  /** A list as YAML, JSON or Java prints it. */
  private static final Pattern BRACKETED_LIST = Pattern.compile("(?s)\\[[^^].*]|[({][^?].*,.*[)}]");

  /** Such as {@code [a-c,x]}, which is no list. */
  private static final Pattern CHARACTER_CLASS = Pattern.compile("\\[.(-.)?(, ?.(-.)?)*]");

  private static final Pattern QUANTIFIER_OR_CLASS = Pattern.compile("\\{[^}]*}|\\[[^]]*]");
  private static final Pattern IN_NO_TOPIC_NAME = Pattern.compile("[,;'\"`#\\h\\s\u2018-\u201f]");

  private final List<String> items;
  private final List<Pattern> patterns = new ArrayList<>();

  private NamePatterns(List<String> items) {
    this.items = items;
    items.forEach(item -> patterns.add(Pattern.compile(item)));
  }

  /** Throws {@link IllegalArgumentException}, saying what is accepted. */
  public static NamePatterns parse(String text) {
    String inside = insideBrackets(text);
    List<String> items = split(inside);
    if (!inside.equals(text)) {
      items.replaceAll(item -> item.replaceFirst("^([\"'])(.+)\\1$", "$2"));
    }
    if (text.isEmpty()) {
      throw new IllegalArgumentException("expected a name or a regular expression, such as .*");
    } else if (items.isEmpty()) {
      // The text is only commas, as a template with empty variables leaves. Treat it as a regular
      // expression, which matches no topic, rather than as "all topics".
      items.add(text);
    }
    try {
      NamePatterns selection = new NamePatterns(items);
      // Also try the whole text as one regular expression: a group id may contain a comma, and
      // [abc] may be a character class rather than a list.
      if ((inside.equals(text) || !text.contains(",")) && compiles(text)) {
        selection.patterns.add(Pattern.compile(text));
      }
      return selection;
    } catch (PatternSyntaxException e) {
      if (compiles(text)) {
        return new NamePatterns(List.of(text));
      }
      throw new IllegalArgumentException("expected a regular expression: " + e.getDescription(), e);
    }
  }

  public boolean matches(String name) {
    return patterns.stream().anyMatch(pattern -> pattern.matcher(name).matches());
  }

  /** Whether it asks for a character such as a quote or a space, which no topic's name has. */
  public boolean hasIllegalTopicCharacter() {
    return items.stream()
        .map(item -> QUANTIFIER_OR_CLASS.matcher(item).replaceAll(""))
        .anyMatch(item -> IN_NO_TOPIC_NAME.matcher(item).find());
  }

  /** The comma-separated items, as the user wrote them. */
  public List<String> items() {
    return Collections.unmodifiableList(items);
  }

  private static String insideBrackets(String text) {
    if (!BRACKETED_LIST.matcher(text).matches() || CHARACTER_CLASS.matcher(text).matches()) {
      return text;
    }
    // In [a-z]+,[0-9] the first bracket does not belong to the last.
    int depth = 0;
    for (int i = 0; i < text.length() - 1; i++) {
      depth += nesting(text.charAt(i));
      if (depth == 0) {
        return text;
      }
    }
    return text.substring(1, text.length() - 1);
  }

  /** Splits at the commas that are neither escaped nor in brackets, as that of {1,3} is. */
  private static List<String> split(String text) {
    List<String> items = new ArrayList<>();
    int start = 0;
    int depth = 0;
    for (int i = 0; i < text.length(); i += text.charAt(i) == '\\' ? 2 : 1) {
      depth += nesting(text.charAt(i));
      if (text.charAt(i) == ',' && depth == 0) {
        items.add(text.substring(start, i).strip());
        start = i + 1;
      }
    }
    items.add(text.substring(start).strip());
    items.removeIf(String::isEmpty);
    return items;
  }

  private static int nesting(char c) {
    return "([{".indexOf(c) >= 0 ? 1 : ")]}".indexOf(c) >= 0 ? -1 : 0;
  }

  private static boolean compiles(String regex) {
    try {
      Pattern.compile(regex);
      return true;
    } catch (PatternSyntaxException e) {
      return false;
    }
  }
}
