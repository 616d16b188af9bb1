package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.KeyPart.KeySource;
import io.kafkadedup.internal.locate.id.PathSegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A recursive-descent parser for the settings {@code unique.key} and {@code ignore.fields}. An
 * error gives the position and the accepted syntax. docs/ids.md has the grammar.
 */
final class UniqueKeyParser {
  private static final String UNIQUE_KEY_SYNTAX =
      "Accepted: a path such as order.id, items[0].sku or `a.b`.c; value:PATH; key:PATH;"
          + " header:NAME; record:key, record:value, record:content or record:timestamp;"
          + " lower(PART); match(PART, `REGEX`); parts joined by +;"
          + " alternatives joined by |";

  private static final String IGNORE_FIELDS_SYNTAX =
      "Accepted: paths in the value, separated by commas, such as sentAt, meta.trace, items[*].ts"
          + " or `a.b`";

  /**
   * The characters that end an unquoted field name. Those in the second literal are never part of a
   * {@code unique.key} path, but are in syntaxes that people will try, such as JSONPath. Ending the
   * name there gives an error at start-up instead of a field that is never found.
   */
  private static final String FIELD_DELIMITERS = ".[]:+|`" + ",*\"'(){}";

  private static final String HEADER_DELIMITERS = "+|`,";

  private static final int MAX_NESTED_FUNCTIONS = 8;

  private final String text;
  private final boolean forIgnoreFields;
  private int position;
  private int functionDepth;

  private UniqueKeyParser(String text, boolean forIgnoreFields) {
    this.text = text;
    this.forIgnoreFields = forIgnoreFields;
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
      if (position < text.length()) {
        position += text.regionMatches(true, position, "value:", 0, 6) ? 6 : 0;
        paths.add(path());
        skipSpaces();
      }
    } while (consume(','));
    if (position < text.length()) {
      throw expected("a comma or the end (backticks quote a name with special characters)");
    }
    return paths;
  }

  private KeyPart[][] alternatives() {
    List<KeyPart[]> alternatives = new ArrayList<>();
    do {
      alternatives.add(composite());
    } while (consume('|'));
    if (position < text.length()) {
      throw expected("+, | or the end (backticks quote a name with special characters)");
    }
    return alternatives.toArray(new KeyPart[0][]);
  }

  private KeyPart[] composite() {
    int start = position;
    List<KeyPart> parts = new ArrayList<>();
    do {
      skipSpaces();
      parts.add(part());
      skipSpaces();
    } while (consume('+'));
    // Unrelated records often share a millisecond. With the timestamp alone as their id, all but
    // the first would be dropped.
    if (parts.stream().allMatch(part -> part.source() == KeySource.TIMESTAMP)) {
      position = start;
      throw expected("record:timestamp only with another part, as in record:key+record:timestamp,");
    }
    return parts.toArray(new KeyPart[0]);
  }

  private KeyPart part() {
    int start = position;
    String prefix = unquoted(FIELD_DELIMITERS);
    if (prefix.matches("(?i)lower|match") && consume('(')) {
      return functionCall(prefix.equalsIgnoreCase("match"));
    } else if (!consume(':')) {
      position = start;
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
            KeySource.HEADER,
            PathSegment.named(name(HEADER_DELIMITERS + (functionDepth > 0 ? ")" : ""))));
      case "record":
        return recordPart();
      default:
        position = start;
        throw expected("value:, key:, header: or record:");
    }
  }

  private KeyPart functionCall(boolean isMatch) {
    if (++functionDepth > MAX_NESTED_FUNCTIONS) {
      throw expected("at most " + MAX_NESTED_FUNCTIONS + " nested calls of lower and match");
    }
    skipSpaces();
    int start = position;
    KeyPart inner = part();
    if (inner.source() == KeySource.CONTENT || inner.source() == KeySource.TIMESTAMP) {
      position = start;
      throw expected("a part with text, such as a field or record:value,");
    } else if (isMatch && inner.idPartCount() > 1) {
      position = start;
      throw expected("a match with one group at most inside another match");
    }
    skipSpaces();
    TextFunction function = isMatch ? new TextFunction(pattern()) : TextFunction.LOWER;
    skipSpaces();
    if (!consume(')')) {
      throw expected("a closing parenthesis");
    }
    functionDepth--;
    return inner.wrappedIn(function);
  }

  private TextPattern pattern() {
    boolean comma = consume(',');
    skipSpaces();
    String regex = comma && consume('`') ? quoted(true) : "";
    if (regex.isEmpty()) {
      throw expected("a comma and a pattern in backticks");
    }
    return new TextPattern(regex);
  }

  private KeyPart recordPart() {
    int start = position;
    switch (unquoted(FIELD_DELIMITERS).toLowerCase(Locale.ROOT)) {
      case "key":
        return new KeyPart(KeySource.KEY);
      case "value":
        return new KeyPart(KeySource.VALUE);
      case "content":
        return new KeyPart(KeySource.CONTENT);
      case "timestamp":
        return new KeyPart(KeySource.TIMESTAMP);
      default:
        position = start;
        throw expected("key, value, content or timestamp");
    }
  }

  private PathSegment[] path() {
    if (text.startsWith("$.", position)
        || text.startsWith("$[", position)
        || text.startsWith("/", position)) {
      throw expected("a plain path, not JSONPath or a JSON Pointer,");
    }
    List<PathSegment> segments = new ArrayList<>();
    segments.add(consume('[') ? index() : PathSegment.named(name(FIELD_DELIMITERS)));
    while (segments.size() <= PathSegment.MAX_DEPTH) {
      if (consume('[')) {
        segments.add(index());
      } else if (consume('.')) {
        segments.add(PathSegment.named(name(FIELD_DELIMITERS)));
      } else {
        return segments.toArray(new PathSegment[0]);
      }
    }
    throw expected("a path of at most " + PathSegment.MAX_DEPTH + " names and indexes");
  }

  private PathSegment index() {
    if (forIgnoreFields && text.startsWith("*]", position)) {
      position += 2;
      return PathSegment.EVERY_ELEMENT;
    }
    int start = position;
    String digits = unquoted(FIELD_DELIMITERS);
    if (!digits.matches("[0-9]{1,9}") || !consume(']')) {
      position = start;
      throw expected("an index from 0 and then ]");
    }
    return PathSegment.at(Integer.parseInt(digits));
  }

  private String name(String delimiters) {
    String name = consume('`') ? quoted(false) : unquoted(delimiters);
    if (name.isEmpty()) {
      throw expected("a name");
    }
    return name;
  }

  /**
   * Reads up to the closing backtick; a doubled backtick stands for one. Patterns need {@code
   * allowControlChars}, because a properties file turns the {@code \t} in a pattern into a tab.
   */
  private String quoted(boolean allowControlChars) {
    StringBuilder name = new StringBuilder();
    while (position < text.length()
        && (allowControlChars || !Character.isISOControl(text.charAt(position)))) {
      char c = text.charAt(position++);
      if (c == '`' && !consume('`')) {
        return name.toString();
      }
      name.append(c);
    }
    throw expected("a closing backtick");
  }

  private String unquoted(String delimiters) {
    int start = position;
    while (position < text.length()
        && delimiters.indexOf(text.charAt(position)) < 0
        && isVisible(text.charAt(position))) {
      position++;
    }
    return text.substring(start, position);
  }

  private static boolean isVisible(char c) {
    return !Character.isSpaceChar(c)
        && !Character.isISOControl(c)
        && Character.getType(c) != Character.FORMAT;
  }

  private void skipSpaces() {
    while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
      position++;
    }
  }

  private boolean consume(char wanted) {
    boolean present = position < text.length() && text.charAt(position) == wanted;
    position += present ? 1 : 0;
    return present;
  }

  private IllegalArgumentException expected(String what) {
    return new IllegalArgumentException(
        "expected "
            + what
            + " at character "
            + (position + 1)
            + ". "
            + (forIgnoreFields ? IGNORE_FIELDS_SYNTAX : UNIQUE_KEY_SYNTAX));
  }
}
