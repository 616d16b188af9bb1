package io.kafkadedup.internal.locate;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.locate.id.PathSegment;
import java.util.ArrayList;
import java.util.List;

/** One place in a record that a {@code unique.key} names, with the edits around it. */
final class KeyPart {
  enum KeySource {
    VALUE_FIELD(""),
    KEY_FIELD("key:"),
    HEADER("header:"),
    KEY("record:key"),
    VALUE("record:value"),
    CONTENT("record:content"),
    TIMESTAMP("record:timestamp");

    private final String spelling;

    KeySource(String spelling) {
      this.spelling = spelling;
    }
  }

  private final KeySource source;
  private final PathSegment[] path;
  private final List<TextFunction> edits;

  /** A header's name is the one step of its path. */
  KeyPart(KeySource source, PathSegment... path) {
    this(source, path, List.of());
  }

  private KeyPart(KeySource source, PathSegment[] path, List<TextFunction> edits) {
    this.source = source;
    this.path = path;
    this.edits = edits;
  }

  KeyPart inside(TextFunction edit) {
    List<TextFunction> more = new ArrayList<>(edits);
    more.add(edit);
    return new KeyPart(source, path, more);
  }

  KeyPart unedited() {
    return new KeyPart(source, path);
  }

  /** The innermost comes first. */
  List<TextFunction> edits() {
    return edits;
  }

  /** How many parts of the id this gives: a {@code match} gives one for each group. */
  int width() {
    int width = 1;
    for (TextFunction edit : edits) {
      TextPattern pattern = edit.pattern();
      width = pattern == null ? width : pattern.width();
    }
    return width;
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

  /** The normalised form. Fingerprints cover it, so it can never change. */
  @Override
  public String toString() {
    String text = source.spelling + fullName(path);
    for (TextFunction edit : edits) {
      text = edit.around(text);
    }
    return text;
  }

  static String fullName(PathSegment[] path) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < path.length; i++) {
      String name = path[i].name();
      if (path[i] == PathSegment.EVERY) {
        text.append("[*]");
      } else if (name == null) {
        text.append('[').append(path[i].index()).append(']');
      } else {
        text.append(i == 0 ? "" : ".").append(isBare(name) ? name : quoted(name));
      }
    }
    return text.toString();
  }

  private static boolean isBare(String name) {
    return name.chars()
        .allMatch(c -> c == '_' || c == '-' || (c < 0x80 && Character.isLetterOrDigit(c)));
  }

  static String quoted(String name) {
    return '`' + name.replace("`", "``") + '`';
  }
}
