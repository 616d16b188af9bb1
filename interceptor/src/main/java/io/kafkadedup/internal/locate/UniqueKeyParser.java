package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.KeyPart.KeySource;
import io.kafkadedup.internal.locate.id.PathSegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Parses the text of a {@code unique.key} or of {@code ignore.fields}. docs/ids.md has the grammar.
 */
final class UniqueKeyParser {
  private static final String ACCEPTED =
      "Accepted: a path such as order.id, items[0].sku or `a.b`.c; value:PATH; key:PATH;"
          + " header:NAME; record:key, record:value, record:content or record:timestamp;"
          + " lower(PART); match(PART, `REGEX`); parts joined by +;"
          + " alternatives joined by |";

  private static final String ACCEPTED_TO_IGNORE =
      "Accepted: paths in the value, separated by commas, such as sentAt, meta.trace, items[*].ts"
          + " or `a.b`";

  /** The second half means nothing here, but does in syntaxes that people will try. */
  private static final String ENDS_A_FIELD = ".[]:+|`" + ",*\"'(){}";

  private static final String ENDS_A_HEADER = "+|`,";

  private static final int MOST_EDITS = 8;

  private final String text;
  private final boolean ignoring;
  private int at;
  private int openEdits;

  private UniqueKeyParser(String text, boolean ignoring) {
    this.text = text;
    this.ignoring = ignoring;
  }

  static KeyPart[][] uniqueKey(String text) {
    return new UniqueKeyParser(text, false).alternatives();
  }

  static List<PathSegment[]> ignoredPaths(String text) {
    return new UniqueKeyParser(text, true).paths();
  }

  private List<PathSegment[]> paths() {
    List<PathSegment[]> paths = new ArrayList<>();
    do {
      skipSpaces();
      if (at < text.length()) {
        at += text.regionMatches(true, at, "value:", 0, 6) ? 6 : 0;
        paths.add(path());
        skipSpaces();
      }
    } while (take(','));
    if (at < text.length()) {
      throw expected("a comma or the end (backticks quote a name with special characters)");
    }
    return paths;
  }

  private KeyPart[][] alternatives() {
    List<KeyPart[]> alternatives = new ArrayList<>();
    do {
      alternatives.add(composite());
    } while (take('|'));
    if (at < text.length()) {
      throw expected("+, | or the end (backticks quote a name with special characters)");
    }
    return alternatives.toArray(new KeyPart[0][]);
  }

  private KeyPart[] composite() {
    int start = at;
    List<KeyPart> parts = new ArrayList<>();
    do {
      skipSpaces();
      parts.add(part());
      skipSpaces();
    } while (take('+'));
    if (parts.stream().allMatch(part -> part.source() == KeySource.TIMESTAMP)) {
      at = start;
      throw expected("record:timestamp only with another part, as in record:key+record:timestamp,");
    }
    return parts.toArray(new KeyPart[0]);
  }

  private KeyPart part() {
    int start = at;
    String prefix = bare(ENDS_A_FIELD);
    if (prefix.matches("(?i)lower|match") && take('(')) {
      return edited(prefix.equalsIgnoreCase("match"));
    } else if (!take(':')) {
      at = start;
      return new KeyPart(KeySource.VALUE_FIELD, path());
    }
    skipSpaces();
    switch (prefix.toLowerCase(Locale.ROOT)) {
      case "value":
        return new KeyPart(KeySource.VALUE_FIELD, path());
      case "key":
        return new KeyPart(KeySource.KEY_FIELD, path());
      case "header":
        return new KeyPart(
            KeySource.HEADER, PathSegment.named(name(ENDS_A_HEADER + (openEdits > 0 ? ")" : ""))));
      case "record":
        return wholePart();
      default:
        at = start;
        throw expected("value:, key:, header: or record:");
    }
  }

  private KeyPart edited(boolean matches) {
    if (++openEdits > MOST_EDITS) {
      throw expected("no more than " + MOST_EDITS + " of lower and match, one in another,");
    }
    skipSpaces();
    int start = at;
    KeyPart inner = part();
    if (inner.source() == KeySource.CONTENT || inner.source() == KeySource.TIMESTAMP) {
      at = start;
      throw expected("a part with text, such as a field or record:value,");
    } else if (matches && inner.width() > 1) {
      at = start;
      throw expected("a match with one group at most inside another match");
    }
    skipSpaces();
    TextFunction edit = matches ? new TextFunction(pattern()) : TextFunction.LOWER;
    skipSpaces();
    if (!take(')')) {
      throw expected("a closing parenthesis");
    }
    openEdits--;
    return inner.inside(edit);
  }

  private TextPattern pattern() {
    boolean comma = take(',');
    skipSpaces();
    String regex = comma && take('`') ? quoted(true) : "";
    if (regex.isEmpty()) {
      throw expected("a comma and a pattern in backticks");
    }
    return new TextPattern(regex);
  }

  private KeyPart wholePart() {
    int start = at;
    switch (bare(ENDS_A_FIELD).toLowerCase(Locale.ROOT)) {
      case "key":
        return new KeyPart(KeySource.KEY);
      case "value":
        return new KeyPart(KeySource.VALUE);
      case "content":
        return new KeyPart(KeySource.CONTENT);
      case "timestamp":
        return new KeyPart(KeySource.TIMESTAMP);
      default:
        at = start;
        throw expected("key, value, content or timestamp");
    }
  }

  private PathSegment[] path() {
    if (text.startsWith("$.", at) || text.startsWith("$[", at) || text.startsWith("/", at)) {
      throw expected("a plain path, not JSONPath or a JSON Pointer,");
    }
    List<PathSegment> steps = new ArrayList<>();
    steps.add(take('[') ? index() : PathSegment.named(name(ENDS_A_FIELD)));
    while (steps.size() <= PathSegment.MAX_DEPTH) {
      if (take('[')) {
        steps.add(index());
      } else if (take('.')) {
        steps.add(PathSegment.named(name(ENDS_A_FIELD)));
      } else {
        return steps.toArray(new PathSegment[0]);
      }
    }
    throw expected("no more than " + PathSegment.MAX_DEPTH + " steps");
  }

  private PathSegment index() {
    if (ignoring && text.startsWith("*]", at)) {
      at += 2;
      return PathSegment.EVERY;
    }
    int start = at;
    String digits = bare(ENDS_A_FIELD);
    if (!digits.matches("[0-9]{1,9}") || !take(']')) {
      at = start;
      throw expected("an index from 0 and then ]");
    }
    return PathSegment.at(Integer.parseInt(digits));
  }

  private String name(String ends) {
    String name = take('`') ? quoted(false) : bare(ends);
    if (name.isEmpty()) {
      throw expected("a name");
    }
    return name;
  }

  /** A properties file turns the \t in a pattern into a tab. */
  private String quoted(boolean withControls) {
    StringBuilder name = new StringBuilder();
    while (at < text.length() && (withControls || !Character.isISOControl(text.charAt(at)))) {
      char c = text.charAt(at++);
      if (c == '`' && !take('`')) {
        return name.toString();
      }
      name.append(c);
    }
    throw expected("a closing backtick");
  }

  private String bare(String ends) {
    int start = at;
    while (at < text.length() && ends.indexOf(text.charAt(at)) < 0 && isVisible(text.charAt(at))) {
      at++;
    }
    return text.substring(start, at);
  }

  private static boolean isVisible(char c) {
    return !Character.isSpaceChar(c)
        && !Character.isISOControl(c)
        && Character.getType(c) != Character.FORMAT;
  }

  private void skipSpaces() {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
  }

  private boolean take(char wanted) {
    boolean there = at < text.length() && text.charAt(at) == wanted;
    at += there ? 1 : 0;
    return there;
  }

  private IllegalArgumentException expected(String what) {
    return new IllegalArgumentException(
        "expected "
            + what
            + " at character "
            + (at + 1)
            + ". "
            + (ignoring ? ACCEPTED_TO_IGNORE : ACCEPTED));
  }
}
