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
  private static final int MAX_SCAN_LENGTH = JsonParserFactory.MAX_NAME_OR_NUMBER_LENGTH;

  /**
   * A long has a bit for each level. Path and skipping together stay far from the parser's limit.
   */
  private static final int MAX_DEPTH = Long.SIZE;

  private static final int INITIAL_COPY_SIZE = 128;
  private static final int COPY_GROWTH_FACTOR = 16;
  private static final int MAX_COPY_SIZE = 256 << 10;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final long HIGH_BITS = EACH_BYTE << 7;
  private static final long QUOTES = '"' * EACH_BYTE;

  private final JsonSource source;
  private byte[] bytes;
  private int position;
  private int limit;

  /** How many of the source's bytes or chars are in {@link #bytes}. */
  private int loadedLength;

  private int depth;

  /** Reads a document where it lies. */
  FastJsonScanner(JsonSource source, byte[] bytes, int start) {
    this.source = source;
    this.bytes = bytes;
    position = start;
    loadedLength = Math.min(source.size(), MAX_SCAN_LENGTH);
    limit = start + loadedLength;
  }

  /** Reads copies of a document's start. */
  FastJsonScanner(JsonSource source) {
    this.source = source;
    loadedLength = Math.min(source.size(), INITIAL_COPY_SIZE);
    bytes = source.copy(loadedLength);
    limit = bytes.length;
  }

  /** Follows the path from its step {@code from}. Null if the parser has to. */
  @Nullable LookupStatus find(PathSegment[] path, int from, ValueDigest digest) {
    for (int i = from; i < path.length; i++) {
      String name = path[i].name();
      if (name == null
          || !isPlain(name)
          || i > MAX_DEPTH
          || peek(position++) != '{'
          || peekToken() != '"') {
        return null;
      }
      if (!seekMember(name)) {
        // A search through objects goes on past an absent id, but not past a damaged field.
        return depth == 0 && from == 0 ? LookupStatus.ABSENT : null;
      }
    }
    return peekToken() == '"' ? digestString(digest) : digestInteger(digest);
  }

  /** Moves from an object's first member to the value of the one with this name. */
  private boolean seekMember(String name) {
    long arrayBits = 0; // A bit for each open bracket, set if it is square.
    for (depth = 1; depth <= MAX_DEPTH; ) {
      // Starting a race takes time, and often a first member or a list's next object is right here.
      boolean inString =
          depth == 1
              ? peek(position) != '"' && scanWords(name)
              : peek(position) != '{' && scanNestedWords();
      int c = inString ? '"' : peek(position++);
      if (c == '"') {
        if (!inString && depth == 1 && isName(name)) {
          return seekValue(name);
        } else if (!skipString()) {
          return false;
        }
      } else if (c == '{' || c == '[') {
        if (!precedesValue(tokenBefore(position - 1))) {
          return false;
        }
        arrayBits = (arrayBits << 1) | (c == '[' ? 1 : 0);
        depth++;
      } else if (c == '}' || c == ']') {
        if ((arrayBits & 1) != (c == ']' ? 1 : 0) || --depth == 0 || !endsValue(peekToken())) {
          return false;
        }
        arrayBits >>>= 1;
        position += bytes[position] == ',' ? 1 : 0;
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
  private boolean scanWords(String name) {
    long first = name.charAt(0) * EACH_BYTE;
    int toClosingQuote = name.length() + 1;
    long quoteParity = 0;
    int i = position;
    for (int end = limit - toClosingQuote - Long.BYTES; i < end; i += Long.BYTES) {
      long word = wordAt(bytes, i);
      long quotes = quoteMask(word);
      long nameMismatch =
          (wordAt(bytes, i + 1) ^ first) | (wordAt(bytes, i + toClosingQuote) ^ QUOTES);
      long candidates = (bracketMask(word) | (quotes & (nameMismatch - EACH_BYTE))) & HIGH_BITS;
      if (candidates != 0) {
        return stopAtCandidate(i, candidates, quotes, quoteParity);
      }
      quoteParity ^= quotes;
    }
    return stopAtCandidate(i, HIGH_BITS, 0, quoteParity);
  }

  /** The same at a deeper level, where no name matters. One loop for both is a third slower. */
  private boolean scanNestedWords() {
    long quoteParity = 0;
    int i = position;
    for (int end = limit - Long.BYTES; i < end; i += Long.BYTES) {
      long word = wordAt(bytes, i);
      long quotes = quoteMask(word);
      long candidates = bracketMask(word) & HIGH_BITS;
      if (candidates != 0) {
        return stopAtCandidate(i, candidates, quotes, quoteParity);
      }
      quoteParity ^= quotes;
    }
    return stopAtCandidate(i, HIGH_BITS, 0, quoteParity);
  }

  /** Ends a race at the first of eight bytes that matters. Was the number of quotes odd? */
  private boolean stopAtCandidate(int index, long candidates, long quotes, long quoteParity) {
    position = index + (Long.numberOfTrailingZeros(candidates) >>> 3);
    long before = (candidates - 1) & ~candidates;
    return (Long.bitCount((quoteParity ^ (quotes & before)) & HIGH_BITS) & 1) != 0;
  }

  private boolean isName(String name) {
    for (int i = 0; i < name.length(); i++) {
      if (peek(position + i) != name.charAt(i)) {
        return false;
      }
    }
    if (peek(position + name.length()) != '"') {
      return false;
    }
    int after = position + name.length() + 1;
    while (JsonSource.isSpace(peek(after))) {
      after++;
    }
    return peek(after) == ':';
  }

  private boolean seekValue(String name) {
    int before = tokenBefore(position - 1);
    position += name.length() + 1;
    peekToken();
    position++;
    return peekToken() > 0 && precedesName(before);
  }

  /** Moves past the end of the string that it is in. False if the parser should take over. */
  private boolean skipString() {
    int opening = position - 1;
    while (bytes[opening] != '"') {
      opening--;
    }
    int before = tokenBefore(opening);
    boolean escaped = false;
    for (int c; (c = peek(position++)) != '"'; ) {
      if (c == '\\') {
        escaped = true;
        position++;
      } else if (c < 0) {
        return false;
      }
    }
    // An escaped name may be the one that is sought.
    int next = peekToken();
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

  private @Nullable LookupStatus digestString(ValueDigest digest) {
    int start = ++position;
    do {
      position = endOfPlain(bytes, position, limit);
    } while (position >= limit && loadMore());
    return peek(position) == '"' ? digest.ofAscii(bytes, start, position - start) : null;
  }

  private @Nullable LookupStatus digestInteger(ValueDigest digest) {
    int start = position;
    int digits = peek(position) == '-' ? ++position : position;
    int c;
    while ((c = peek(position)) >= '0' && c <= '9') {
      position++;
    }
    boolean valid = position == digits + 1 || (position > digits && bytes[digits] != '0');
    return valid && (c == ',' || c == '}' || JsonSource.isSpace(c))
        ? digest.ofAscii(bytes, start, position - start)
        : null;
  }

  /** Moves to the next byte that is not a space, and returns it. */
  private int peekToken() {
    int c = peek(position);
    while (JsonSource.isSpace(c)) {
      c = peek(++position);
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
    return index < limit || (loadMore() && index < limit) ? bytes[index] & 0xFF : -1;
  }

  private boolean loadMore() {
    int more = Math.min(Math.min(source.size(), MAX_COPY_SIZE), loadedLength * COPY_GROWTH_FACTOR);
    if (more <= loadedLength) {
      return false;
    }
    loadedLength = more;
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
      long word = wordAt(bytes, i);
      long controls = word - ' ' * EACH_BYTE;
      long quotes = (word ^ QUOTES) - EACH_BYTE;
      long backslashes = (word ^ ('\\' * EACH_BYTE)) - EACH_BYTE;
      long questions = (word ^ ('?' * EACH_BYTE)) - EACH_BYTE;
      long notPlain = (word | controls | quotes | backslashes | questions) & HIGH_BITS;
      if (notPlain != 0) {
        return i + Long.numberOfTrailingZeros(notPlain) / Byte.SIZE;
      }
    }
    while (i < limit && JsonSource.isPlain(bytes[i])) {
      i++;
    }
    return i;
  }

  private static long wordAt(byte[] bytes, int index) {
    return (long) LONGS.get(bytes, index);
  }

  private static long quoteMask(long word) {
    return ~((((word & ~HIGH_BITS) ^ QUOTES) + ~HIGH_BITS) | word);
  }

  /**
   * Backslashes too, and bars. One bit turns {@code [\]} into <code>{|}</code>, which is a range.
   */
  private static long bracketMask(long word) {
    long folded = (word & ~HIGH_BITS) | (' ' * EACH_BYTE);
    return ((folded + (0x80 - '{') * EACH_BYTE) ^ (folded + (0x7F - '}') * EACH_BYTE)) & ~word;
  }
}
