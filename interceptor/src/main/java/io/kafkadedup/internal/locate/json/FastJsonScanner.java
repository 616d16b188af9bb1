package io.kafkadedup.internal.locate.json;

import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * The fast path of {@link JsonFinder}: finds an id in one document without tokenizing the JSON
 * before it. It handles only the common case, a path of {@link JsonSource#isPlain plain} names that
 * leads to a plain string or an integer. For anything else, and at any sign of malformed JSON,
 * {@link #find} returns null and the parser starts again from the beginning. So on valid JSON the
 * two always agree. Errors that leave quotes and brackets in order, such as a misspelled {@code
 * true}, go unnoticed.
 */
final class FastJsonScanner {
  /*
   * To find a member, only a few "candidate" bytes matter: brackets, backslashes, and quotes that
   * may open its name. scanWords() looks for the next one a word (eight bytes) at a time. It counts
   * the quotes on the way, since an odd number means that the candidate is inside a string.
   * seekMember() then deals with the candidate. A "mask" marks bytes of a word by their high bits;
   * its other bits mean nothing.
   *
   * The dangerous error is a stray or missing quote. After it, the inside of strings looks like the
   * outside, brackets are miscounted, and a nested field of the same name could be taken for the
   * id. So the context of each bracket is checked. Outside a string, an opening bracket must follow
   * a token that can precede a value, and a closing one must precede a token that can follow one.
   * A string that contains a bracket must have valid tokens on both sides.
   *
   * A source without a byte array, such as a String, is first copied to one byte for each char: a
   * little at first, and more as it is needed.
   */

  /**
   * No name or number within this many bytes can exceed the parser's limit, so the scanner need not
   * check their lengths.
   */
  private static final int MAX_SCAN_LENGTH = JsonParserFactory.MAX_NAME_OR_NUMBER_LENGTH;

  /**
   * {@link #seekMember} has one bit of a long for each open bracket. Paths have the same limit, so
   * the two together stay far below {@link PathSegment#MAX_DEPTH}, which the parser enforces.
   */
  private static final int MAX_DEPTH = Long.SIZE;

  private static final int INITIAL_COPY_SIZE = 128;
  private static final int COPY_GROWTH_FACTOR = 16;
  private static final int MAX_COPY_SIZE = 256 << 10;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** Multiplying a byte by this repeats it in all eight bytes of a word. */
  private static final long EACH_BYTE = 0x0101010101010101L;

  private static final long HIGH_BITS = EACH_BYTE << 7;
  private static final long QUOTES = '"' * EACH_BYTE;

  private final JsonSource source;
  private byte[] bytes;
  private int position;
  private int limit;

  /** How many of the source's bytes or chars are in {@link #bytes}. */
  private int loadedLength;

  /** The nesting level in {@link #seekMember}: 1 directly in the object, and 0 after its end. */
  private int depth;

  /** Scans a document in its own byte array, without copying it. */
  FastJsonScanner(JsonSource source, byte[] bytes, int start) {
    this.source = source;
    this.bytes = bytes;
    position = start;
    loadedLength = Math.min(source.size(), MAX_SCAN_LENGTH);
    limit = start + loadedLength;
  }

  /** Scans a copy of the document's start, which {@link #loadMore} extends on demand. */
  FastJsonScanner(JsonSource source) {
    this.source = source;
    loadedLength = Math.min(source.size(), INITIAL_COPY_SIZE);
    bytes = source.copy(loadedLength);
    limit = bytes.length;
  }

  /**
   * Follows the path from the segment at index {@code from}, and digests the value there. Returns
   * null if the caller must use the parser instead.
   */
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
        // At depth 0 the object ended without that member. If the document is a field of an object
        // (from > 0), let the parser confirm that: a recursive search goes on to other fields after
        // ABSENT, but must stop at MALFORMED, or it might take a different id.
        return depth == 0 && from == 0 ? LookupStatus.ABSENT : null;
      }
    }
    return peekToken() == '"' ? digestString(digest) : digestInteger(digest);
  }

  /**
   * Moves from an object's first member to the value of the member with this name. Returns false if
   * the object ends first, which leaves {@link #depth} at 0, or if the parser has to take over.
   */
  private boolean seekMember(String name) {
    long arrayBits = 0; // A bit for each open bracket, set if it is square.
    for (depth = 1; depth <= MAX_DEPTH; ) {
      // Starting a scan takes time, so skip it if the next byte is already a candidate, as at an
      // object's first member or an array's next object.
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
   * Moves from outside a string to the next candidate byte, and returns whether that byte is inside
   * a string. A quote is a candidate if the name's first character follows it and another quote
   * follows at the name's length. Near the end of the input, where no whole word can be read, every
   * byte is a candidate.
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

  /**
   * Like {@link #scanWords}, inside a nested value, where names are not candidates. It is a
   * separate loop because one loop for both is a third slower.
   */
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

  /**
   * Moves to the first candidate in the word at {@code index}. Returns whether the scan passed an
   * odd number of quotes, which means that the candidate is inside a string.
   */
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

  /**
   * Moves past the closing quote of the current string. Returns false if the parser has to take
   * over.
   */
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
    // A name with escapes may be the wanted name written differently, and only the parser decodes
    // it.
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

  /**
   * The last byte before this index that is not white space. There always is one, because a source
   * starts after any leading white space.
   */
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

  /** A mask of the word's quotes. */
  private static long quoteMask(long word) {
    return ~((((word & ~HIGH_BITS) ^ QUOTES) + ~HIGH_BITS) | word);
  }

  /**
   * A mask of the word's brackets, backslashes and vertical bars. Setting bit 5 turns {@code [\]}
   * into <code>{|}</code>, three consecutive codes, so that one range test finds all six. The
   * caller ignores the bars.
   */
  private static long bracketMask(long word) {
    long folded = (word & ~HIGH_BITS) | (' ' * EACH_BYTE);
    return ((folded + (0x80 - '{') * EACH_BYTE) ^ (folded + (0x7F - '}') * EACH_BYTE)) & ~word;
  }
}
