package io.kafkadedup.internal.locate;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.locate.id.PathSegment;
import java.util.ArrayList;
import java.util.List;

/**
 * One operand of a {@code unique.key}: a source, a path within it, and the functions around both.
 * In {@code lower(key:order.id)} the source is {@link KeySource#KEY_FIELD}, the path is {@code
 * order.id} and the only function is {@code lower}.
 */
final class KeyPart {
  /** Where in a record a part is read, with the prefix or keyword that selects it. */
  enum KeySource {
    VALUE_FIELD(""),
    KEY_FIELD("key:"),
    HEADER("header:"),
    KEY("record:key"),
    VALUE("record:value"),
    CONTENT("record:content"),
    TIMESTAMP("record:timestamp");

    private final String syntax;

    KeySource(String syntax) {
      this.syntax = syntax;
    }
  }

  private final KeySource source;
  private final PathSegment[] path;
  private final List<TextFunction> functions;

  /**
   * For a header, the path is one segment: the header's name. For {@code record:...} it is empty.
   */
  KeyPart(KeySource source, PathSegment... path) {
    this(source, path, List.of());
  }

  private KeyPart(KeySource source, PathSegment[] path, List<TextFunction> functions) {
    this.source = source;
    this.path = path;
    this.functions = functions;
  }

  KeyPart wrappedIn(TextFunction function) {
    List<TextFunction> more = new ArrayList<>(functions);
    more.add(function);
    return new KeyPart(source, path, more);
  }

  KeyPart withoutFunctions() {
    return new KeyPart(source, path);
  }

  /** The functions in the order in which they are applied, innermost first. */
  List<TextFunction> functions() {
    return functions;
  }

  /**
   * How many parts of the id this yields: one, or one for each group of the outermost {@code
   * match}.
   */
  int idPartCount() {
    int count = 1;
    for (TextFunction function : functions) {
      TextPattern pattern = function.pattern();
      count = pattern == null ? count : pattern.resultCount();
    }
    return count;
  }

  KeySource source() {
    return source;
  }

  PathSegment[] path() {
    return path;
  }

  String headerName() {
    return requireNonNull(path[0].name());
  }

  /** The normalized form. It is hashed into stored fingerprints, so it can never change. */
  @Override
  public String toString() {
    String text = source.syntax + formatPath(path);
    for (TextFunction function : functions) {
      text = function.format(text);
    }
    return text;
  }

  static String formatPath(PathSegment[] path) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < path.length; i++) {
      String name = path[i].name();
      if (path[i] == PathSegment.EVERY_ELEMENT) {
        text.append("[*]");
      } else if (name == null) {
        text.append('[').append(path[i].index()).append(']');
      } else {
        text.append(i == 0 ? "" : ".").append(needsNoQuotes(name) ? name : quoted(name));
      }
    }
    return text.toString();
  }

  private static boolean needsNoQuotes(String name) {
    return name.chars()
        .allMatch(c -> c == '_' || c == '-' || (c < 0x80 && Character.isLetterOrDigit(c)));
  }

  static String quoted(String name) {
    return '`' + name.replace("`", "``") + '`';
  }
}
