package io.kafkadedup.internal.locate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.FieldHeuristics;
import io.kafkadedup.internal.locate.id.FieldVisitor;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import io.kafkadedup.internal.locate.id.ValueListener;
import io.kafkadedup.internal.locate.object.ObjectFieldLister;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Reduces a record's value to a {@link ContentSummary}, and names the fields in which it differs
 * from an earlier one. It leaves out what a producer may change when it sends an event again, by
 * the same guesses as {@code scan}. A list's elements make one field, such as {@code items[*].sku},
 * and a null counts as absent. Not thread-safe.
 */
public final class ContentSummarizer {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_VISITS = 5000;
  private static final int MAX_TEXT_BYTES = 4096;
  private static final int MAX_GUESSED_BYTES = 64;
  private static final int MAX_GUESSES = 1024;

  // What each step costs, in bytes of JSON that take as long to read.
  private static final int COST_OF_RECORD = 200;
  private static final int COST_OF_VISIT = 16;
  private static final int COST_OF_GUESS = 200;

  /** In text that is not JSON: dates, times, epochs, and traces and retry counts by their names. */
  private static final Pattern CHANGES_IN_A_RESEND =
      Pattern.compile(
          "\\d{4}[-/]\\d\\d[-/]\\d\\d|\\d\\d?:\\d\\d(:\\d\\d([.,]\\d+)?)?|\\b1\\d{9}(\\d{3}){0,3}\\b"
              + "|(?i:trace|span|attempt|retr[yi]|sent)[\\w-]{0,12}+\\W{1,3}[\\w-]++");

  private static final Pattern BINARY = Pattern.compile("[\\x00-\\x08\\x0E-\\x1F\\uFFFD]");

  /** A name of another form may be data, as the keys of a map are, and is not shown. */
  private static final Pattern PROGRAMMERS_NAME =
      Pattern.compile("[$@]?[A-Za-z_][A-Za-z_-]{0,40}\\d?");

  private final ObjectFieldLister lister = new ObjectFieldLister();

  /** By path hash: whether the field may change in a resend. Guessing takes several patterns. */
  private final Map<Integer, Boolean> guesses = new HashMap<>();

  private final ScalarText text = new ScalarText();
  private final ValueDigest digest = new ValueDigest(text);

  /** Reads a record's value. The result holds names from the record, so keep only its summary. */
  public ValueFields read(ConsumerRecord<?, ?> record, IgnoredFields ignored) {
    ValueFields fields = new ValueFields();
    Object value = record.value();
    if (!lister.visit(value, ignored.toTree(), fields)) {
      fields.exact = false;
    }
    int size =
        value instanceof byte[]
            ? ((byte[]) value).length
            : value instanceof String ? ((String) value).length() : record.serializedValueSize();
    fields.cost += Math.max(size, (long) COST_OF_VISIT * fields.visits);
    return fields;
  }

  /** The fields of one value. */
  public final class ValueFields implements FieldVisitor {
    private final TreeMap<Integer, SummarizedField> byPathHash = new TreeMap<>();
    private PathNode path = new PathNode(null, null);
    private int visits;
    private long cost = COST_OF_RECORD;
    private boolean exact = true;

    /** The work that reading took, in bytes of JSON. */
    public long cost() {
      return cost;
    }

    public ContentSummary summary() {
      int[] pathHashes = new int[byPathHash.size()];
      int[] valueHashes = new int[pathHashes.length];
      int i = 0;
      for (Map.Entry<Integer, SummarizedField> entry : byPathHash.entrySet()) {
        SummarizedField field = entry.getValue();
        pathHashes[i] = entry.getKey();
        valueHashes[i++] = field.compared ? field.valueHash | 1 : ContentSummary.NOT_COMPARED;
      }
      return new ContentSummary(pathHashes, valueHashes, exact);
    }

    /** The names of the fields that differ, fit for a log. Empty if the values seem the same. */
    public List<String> differencesFrom(ContentSummary earlier) {
      ContentSummary own = summary();
      TreeSet<String> names = new TreeSet<>();
      int index = 0;
      for (SummarizedField field : byPathHash.values()) {
        if (own.differsAt(index++, earlier)) {
          names.add(field.name());
        }
      }
      for (int i = 0; names.isEmpty() && i < earlier.pathHashes.length; i++) {
        if (earlier.differsAt(i, own)) {
          names.add("a field that only the first has");
        }
      }
      return new ArrayList<>(names);
    }

    @Override
    public boolean enter(PathSegment segment) {
      if (++visits > MAX_VISITS || path.depth == MAX_DEPTH) {
        exact = false;
        return false;
      }
      path = new PathNode(path, segment);
      return true;
    }

    @Override
    public boolean isFull() {
      return visits > MAX_VISITS;
    }

    @Override
    public void leave() {
      path = path.parent == null ? path : path.parent;
    }

    @Override
    public void onType(String name) {
      add(~path.nameHash, name.hashCode(), true);
    }

    @Override
    public void onScalar(ScalarReader scalar) throws IOException, ReflectiveOperationException {
      text.length = 0;
      LookupStatus status = scalar.digestInto(digest);
      if (status == LookupStatus.NULL) {
        return;
      }
      int hash = status.hasDigest() || status == LookupStatus.LOSSY ? digest.shortHash() : 0;
      if (path.depth == 0) {
        // The value is not JSON, so it has no fields to leave out. Cut them from its text.
        String whole = text.start(MAX_TEXT_BYTES);
        boolean readable = text.length <= MAX_TEXT_BYTES && !BINARY.matcher(whole).find();
        exact &= readable;
        cost += 8L * whole.length();
        if (readable && !whole.isEmpty()) {
          hash = CHANGES_IN_A_RESEND.matcher(whole).replaceAll("").hashCode();
        }
      } else if (text.trimDecimal()) {
        digest.ofAscii(text.bytes, 0, text.length);
        hash = digest.shortHash();
      }
      add(path.nameHash, hash, false);
    }

    private void add(int pathHash, int valueHash, boolean isType) {
      SummarizedField field = byPathHash.get(pathHash);
      if (field == null) {
        if (byPathHash.size() == ContentSummary.MAX_FIELDS) {
          if (pathHash > byPathHash.lastKey()) {
            return;
          }
          byPathHash.pollLastEntry();
        }
        field = new SummarizedField(path, isType, isType || !changesInAResend());
        byPathHash.put(pathHash, field);
      }
      // A sum, so that the order of a set or map does not count. A list's does, by its indexes.
      field.valueHash += mix(valueHash, path.indexHash);
    }

    private boolean changesInAResend() {
      if (path.depth == 0) {
        return false;
      }
      Boolean guess = guesses.get(path.nameHash);
      if (guess == null) {
        if (guesses.size() == MAX_GUESSES) {
          guesses.clear();
        }
        cost += COST_OF_GUESS;
        guess =
            new FieldHeuristics(path.format(false), List.of(text.start(MAX_GUESSED_BYTES)))
                .changesInAResend();
        guesses.put(path.nameHash, guess);
      }
      return guess;
    }
  }

  private static int mix(int one, int other) {
    long mixed = (((long) one << 32) | (other & 0xFFFFFFFFL)) * 0x9E3779B97F4A7C15L;
    return (int) (((mixed ^ (mixed >>> 32)) * 0x9E3779B97F4A7C15L) >>> 32);
  }

  private static final class SummarizedField {
    final PathNode path;
    final boolean isType;
    final boolean compared;
    int valueHash;

    SummarizedField(PathNode path, boolean isType, boolean compared) {
      this.path = path;
      this.isType = isType;
      this.compared = compared;
    }

    String name() {
      String name = path.depth == 0 ? "the value" : path.format(true);
      return isType ? "the type of " + name : name;
    }
  }

  /** The last segment of a path, with hashes of the whole path's names and of its indexes. */
  private static final class PathNode {
    final @Nullable PathNode parent;
    final @Nullable String name;
    final int depth;
    final int nameHash;
    final int indexHash;

    PathNode(@Nullable PathNode parent, @Nullable PathSegment segment) {
      this.parent = parent;
      name = segment == null ? null : segment.name();
      depth = parent == null ? 0 : parent.depth + 1;
      nameHash = parent == null ? 1 : mix(parent.nameHash, name == null ? 0 : name.hashCode());
      indexHash = parent == null || segment == null ? 0 : mix(parent.indexHash, segment.index());
    }

    String format(boolean forLog) {
      if (parent == null) {
        return "";
      } else if (name == null) {
        return parent.format(forLog) + "[*]";
      }
      return parent.format(forLog)
          + (depth == 1 ? "" : ".")
          + (!forLog || PROGRAMMERS_NAME.matcher(name).matches() ? name : "*");
    }
  }

  /** The start of the scalar that was digested last. */
  private static final class ScalarText implements ValueListener {
    final byte[] bytes = new byte[MAX_TEXT_BYTES];

    /** Of the whole scalar, which may be more than {@link #bytes} holds. */
    int length;

    @Override
    public void onText(byte[] text, int offset, int count) {
      System.arraycopy(text, offset, bytes, 0, Math.min(count, bytes.length));
      length = count;
    }

    @Override
    public void onMoreText(byte[] text, int count) {
      if (length < bytes.length) {
        System.arraycopy(text, 0, bytes, length, Math.min(count, bytes.length - length));
      }
      length += count;
    }

    @Override
    public void onCollectionEnd(boolean isMap) {
      length = 0;
    }

    String start(int maxBytes) {
      return new String(bytes, 0, Math.min(length, maxBytes), UTF_8);
    }

    /** Shortens a decimal such as 1.50 or 2.0, which a relay may write as 1.5 or 2. */
    boolean trimDecimal() {
      int points = 0;
      for (int i = 0; i < length; i++) {
        if (i == MAX_GUESSED_BYTES || bytes[i] < '-' || bytes[i] > '9') {
          return false;
        }
        points += bytes[i] == '.' ? 1 : 0;
      }
      if (points != 1) {
        return false;
      }
      while (bytes[length - 1] == '0') {
        length--;
      }
      length -= bytes[length - 1] == '.' ? 1 : 0;
      return true;
    }
  }
}
