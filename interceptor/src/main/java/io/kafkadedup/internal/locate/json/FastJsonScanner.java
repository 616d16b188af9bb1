package io.kafkadedup.internal.locate.json;

import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** Goes to the id in one document without tokenizing what lies before it. */
final class FastJsonScanner {
  /*
   * To find a member, only a few bytes matter: brackets, backslashes, and quotes that may open its
   * name. A race looks for the next of those, eight bytes at a time, and counts the quotes on the
   * way, since an odd number means that the byte is in a string. toMember() then deals with it.
   * A mask speaks of eight bytes, in the top bit of each.
   *
   * Only the usual case is answered here: a path of plain names, to a plain string or an integer.
   * For all else, and at any sign of damage, the answer is null and the parser starts afresh. So
   * on valid JSON both agree. Damage that leaves the brackets in order, such as a misspelt "true",
   * goes unseen.
   *
   * The dangerous damage is a stray or missing quote, after which the inside of strings passes for
   * the outside, and brackets are miscounted. So each bracket has to look right where it is: outside
   * a string it needs a fitting neighbour, and a string that holds one needs two.
   *
   * Text is first copied to a byte for each char, a little at first and more as it is needed.
   */

  /** Within this, no limit of the parser can be reached. */
  private static final int FURTHEST = JsonParserFactory.LONGEST_NAME_OR_NUMBER;

  /**
   * A long has a bit for each level. Path and skipping together stay far from the parser's limit.
   */
  private static final int DEEPEST = Long.SIZE;

  private static final int FIRST_COPY = 128;
  private static final int GROWTH = 16;
  private static final int LONGEST_COPY = 256 << 10;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long EACH = 0x0101010101010101L;
  private static final long TOPS = EACH << 7;
  private static final long QUOTES = '"' * EACH;

  private final JsonSource source;
  private byte[] bytes;
  private int at;
  private int limit;

  /** How many of the source's bytes or chars are in {@link #bytes}. */
  private int taken;

  private int depth;

  /** Reads a document where it lies. */
  FastJsonScanner(JsonSource source, byte[] bytes, int start) {
    this.source = source;
    this.bytes = bytes;
    at = start;
    taken = Math.min(source.size(), FURTHEST);
    limit = start + taken;
  }

  /** Reads copies of a document's start. */
  FastJsonScanner(JsonSource source) {
    this.source = source;
    taken = Math.min(source.size(), FIRST_COPY);
    bytes = source.copy(taken);
    limit = bytes.length;
  }

  /** Follows the path from its step {@code from}. Null if the parser has to. */
  @Nullable LookupStatus find(PathSegment[] path, int from, ValueDigest digest) {
    for (int i = from; i < path.length; i++) {
      String name = path[i].name();
      if (name == null || !isPlain(name) || i > DEEPEST || peek(at++) != '{' || token() != '"') {
        return null;
      }
      if (!toMember(name)) {
        // A search through objects goes on past an absent id, but not past a damaged field.
        return depth == 0 && from == 0 ? LookupStatus.ABSENT : null;
      }
    }
    return token() == '"' ? string(digest) : integer(digest);
  }

  /** Moves from an object's first member to the value of the one with this name. */
  private boolean toMember(String name) {
    long lists = 0; // A bit for each open bracket, set if it is square.
    for (depth = 1; depth <= DEEPEST; ) {
      // Starting a race takes time, and often a first member or a list's next object is right here.
      boolean inString =
          depth == 1 ? peek(at) != '"' && race(name) : peek(at) != '{' && raceDeeper();
      int c = inString ? '"' : peek(at++);
      if (c == '"') {
        if (!inString && depth == 1 && isName(name)) {
          return toValue(name);
        } else if (!passString()) {
          return false;
        }
      } else if (c == '{' || c == '[') {
        if (!precedesValue(tokenBefore(at - 1))) {
          return false;
        }
        lists = (lists << 1) | (c == '[' ? 1 : 0);
        depth++;
      } else if (c == '}' || c == ']') {
        if ((lists & 1) != (c == ']' ? 1 : 0) || --depth == 0 || !endsValue(token())) {
          return false;
        }
        lists >>>= 1;
        at += bytes[at] == ',' ? 1 : 0;
      } else if (c < 0 || c == '\\') {
        return false;
      }
    }
    return false;
  }

  /**
   * Moves from outside a string to the next byte that may matter, and returns whether that is in a
   * string. Near the end, every byte may.
   */
  private boolean race(String name) {
    long first = name.charAt(0) * EACH;
    int toClosingQuote = name.length() + 1;
    long passed = 0;
    int i = at;
    for (int end = limit - toClosingQuote - Long.BYTES; i < end; i += Long.BYTES) {
      long eight = eight(bytes, i);
      long quotes = quotes(eight);
      long unlikeName = (eight(bytes, i + 1) ^ first) | (eight(bytes, i + toClosingQuote) ^ QUOTES);
      long matters = (brackets(eight) | (quotes & (unlikeName - EACH))) & TOPS;
      if (matters != 0) {
        return stop(i, matters, quotes, passed);
      }
      passed ^= quotes;
    }
    return stop(i, TOPS, 0, passed);
  }

  /** The same at a deeper level, where no name matters. One loop for both is a third slower. */
  private boolean raceDeeper() {
    long passed = 0;
    int i = at;
    for (int end = limit - Long.BYTES; i < end; i += Long.BYTES) {
      long eight = eight(bytes, i);
      long quotes = quotes(eight);
      long matters = brackets(eight) & TOPS;
      if (matters != 0) {
        return stop(i, matters, quotes, passed);
      }
      passed ^= quotes;
    }
    return stop(i, TOPS, 0, passed);
  }

  /** Ends a race at the first of eight bytes that matters. Was the number of quotes odd? */
  private boolean stop(int index, long matters, long quotes, long passed) {
    at = index + (Long.numberOfTrailingZeros(matters) >>> 3);
    long before = (matters - 1) & ~matters;
    return (Long.bitCount((passed ^ (quotes & before)) & TOPS) & 1) != 0;
  }

  private boolean isName(String name) {
    for (int i = 0; i < name.length(); i++) {
      if (peek(at + i) != name.charAt(i)) {
        return false;
      }
    }
    if (peek(at + name.length()) != '"') {
      return false;
    }
    int after = at + name.length() + 1;
    while (JsonSource.isSpace(peek(after))) {
      after++;
    }
    return peek(after) == ':';
  }

  private boolean toValue(String name) {
    int before = tokenBefore(at - 1);
    at += name.length() + 1;
    token();
    at++;
    return token() > 0 && precedesName(before);
  }

  /** Moves past the end of the string that it is in. False if the parser should take over. */
  private boolean passString() {
    int opening = at - 1;
    while (bytes[opening] != '"') {
      opening--;
    }
    int before = tokenBefore(opening);
    boolean escaped = false;
    for (int c; (c = peek(at++)) != '"'; ) {
      if (c == '\\') {
        escaped = true;
        at++;
      } else if (c < 0) {
        return false;
      }
    }
    // An escaped name may be the one that is sought.
    int next = token();
    return next == ':'
        ? precedesName(before) && !(escaped && depth == 1)
        : precedesValue(before) && endsValue(next);
  }

  private static boolean precedesName(int c) {
    return c == '{' || c == ',';
  }

  private static boolean precedesValue(int c) {
    return c == ':' || c == ',' || c == '[';
  }

  private static boolean endsValue(int c) {
    return c == ',' || c == '}' || c == ']';
  }

  private @Nullable LookupStatus string(ValueDigest digest) {
    int start = ++at;
    do {
      at = endOfPlain(bytes, at, limit);
    } while (at >= limit && takeMore());
    return peek(at) == '"' ? digest.ofAscii(bytes, start, at - start) : null;
  }

  private @Nullable LookupStatus integer(ValueDigest digest) {
    int start = at;
    int digits = peek(at) == '-' ? ++at : at;
    int c;
    while ((c = peek(at)) >= '0' && c <= '9') {
      at++;
    }
    boolean valid = at == digits + 1 || (at > digits && bytes[digits] != '0');
    return valid && (c == ',' || c == '}' || JsonSource.isSpace(c))
        ? digest.ofAscii(bytes, start, at - start)
        : null;
  }

  /** Moves to the next byte that is not a space, and returns it. */
  private int token() {
    int c = peek(at);
    while (JsonSource.isSpace(c)) {
      c = peek(++at);
    }
    return c;
  }

  /** The last byte before this index that is not a space. The document's first byte is none. */
  private int tokenBefore(int index) {
    int before = index - 1;
    while (JsonSource.isSpace(bytes[before])) {
      before--;
    }
    return bytes[before];
  }

  /** A byte, or -1 past the end. */
  private int peek(int index) {
    return index < limit || (takeMore() && index < limit) ? bytes[index] & 0xFF : -1;
  }

  private boolean takeMore() {
    int more = Math.min(Math.min(source.size(), LONGEST_COPY), taken * GROWTH);
    if (more <= taken) {
      return false;
    }
    taken = more;
    bytes = source.copy(more);
    limit = bytes.length;
    return true;
  }

  private static boolean isPlain(String name) {
    for (int i = 0; i < name.length(); i++) {
      if (!JsonSource.isPlain(name.charAt(i))) {
        return false;
      }
    }
    return !name.isEmpty();
  }

  /** The first index from {@code start} whose byte is not {@link JsonSource#isPlain plain}. */
  static int endOfPlain(byte[] bytes, int start, int limit) {
    int i = start;
    for (; i <= limit - Long.BYTES; i += Long.BYTES) {
      long eight = eight(bytes, i);
      long controls = eight - ' ' * EACH;
      long quotes = (eight ^ QUOTES) - EACH;
      long backslashes = (eight ^ ('\\' * EACH)) - EACH;
      long questions = (eight ^ ('?' * EACH)) - EACH;
      long unplain = (eight | controls | quotes | backslashes | questions) & TOPS;
      if (unplain != 0) {
        return i + Long.numberOfTrailingZeros(unplain) / Byte.SIZE;
      }
    }
    while (i < limit && JsonSource.isPlain(bytes[i])) {
      i++;
    }
    return i;
  }

  private static long eight(byte[] bytes, int index) {
    return (long) LONGS.get(bytes, index);
  }

  private static long quotes(long eight) {
    return ~((((eight & ~TOPS) ^ QUOTES) + ~TOPS) | eight);
  }

  /**
   * Backslashes too, and bars. One bit turns {@code [\]} into <code>{|}</code>, which is a range.
   */
  private static long brackets(long eight) {
    long folded = (eight & ~TOPS) | (' ' * EACH);
    return ((folded + (0x80 - '{') * EACH) ^ (folded + (0x7F - '}') * EACH)) & ~eight;
  }
}
