package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.KeyPart.KeySource;
import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.object.ClosedPackages;
import io.kafkadedup.internal.locate.object.ObjectFinder;
import io.kafkadedup.internal.locate.object.ValueRole;
import java.util.Arrays;
import java.util.Collections;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Finds the parts of an id where {@code unique.key} says they are, and explains why one is missing.
 * Not thread-safe.
 */
final class UniqueKeyLocator implements IdPartLocator {
  /**
   * Indexed by alternative and id part. A {@code match} with several groups yields several id
   * parts, so its {@link KeyPart} is repeated once for each group.
   */
  private final KeyPart[][] alternatives;

  /** Null if the key has no {@code lower} or {@code match}. */
  private final @Nullable TextFunctionEvaluator evaluator;

  private final IgnoredPathTree ignored;
  private final boolean recursive;

  UniqueKeyLocator(UniqueKey key, boolean recursive) {
    this.alternatives =
        Arrays.stream(key.alternatives())
            .map(UniqueKeyLocator::repeatPerIdPart)
            .toArray(KeyPart[][]::new);
    boolean hasFunctions =
        Arrays.stream(alternatives).flatMap(Arrays::stream).anyMatch(p -> !p.functions().isEmpty());
    this.evaluator = hasFunctions ? new TextFunctionEvaluator(recursive) : null;
    this.ignored = key.ignored().toTree();
    this.recursive = recursive;
  }

  private static KeyPart[] repeatPerIdPart(KeyPart[] parts) {
    return Arrays.stream(parts)
        .flatMap(part -> Collections.nCopies(part.idPartCount(), part).stream())
        .toArray(KeyPart[]::new);
  }

  @Override
  public int alternatives() {
    return alternatives.length;
  }

  @Override
  public int parts(int alternative) {
    return alternatives[alternative].length;
  }

  @Override
  public LookupStatus find(
      ConsumerRecord<?, ?> record, int alternative, int part, ObjectFinder finder)
      throws ReflectiveOperationException {
    KeyPart keyPart = alternatives[alternative][part];
    if (evaluator != null && !keyPart.functions().isEmpty()) {
      // Evaluate once, for the first group. Parts are asked for in order, so the later groups find
      // their results still in the evaluator.
      int first = Arrays.asList(alternatives[alternative]).indexOf(keyPart);
      LookupStatus status =
          part == first ? evaluator.evaluate(record, keyPart) : LookupStatus.FOUND;
      return status == LookupStatus.FOUND
          ? digestText(evaluator.result(part - first), keyPart, finder)
          : status;
    }
    switch (keyPart.source()) {
      case VALUE_FIELD:
        return finder.find(record.value(), keyPart.path(), recursive);
      case KEY_FIELD:
        return finder.find(record.key(), keyPart.path(), recursive);
      case HEADER:
        Header header = record.headers().lastHeader(keyPart.headerName());
        return header == null ? LookupStatus.ABSENT : finder.id(header.value());
      case KEY:
        return finder.whole(record.key(), ValueRole.KEY);
      case VALUE:
        return finder.whole(record.value(), ValueRole.VALUE);
      case CONTENT:
        return finder.content(record.value(), ignored);
      case TIMESTAMP:
        // A negative timestamp means that the record has none, which must not count as a value.
        // Nor must 0, which a producer that sets no time gives to all its records.
        if (record.timestamp() <= 0) {
          return record.timestamp() < 0 ? LookupStatus.NULL : LookupStatus.BAD_TIMESTAMP;
        }
        return finder.id(record.timestamp());
    }
    throw new AssertionError(keyPart.source());
  }

  @Override
  public LookupStatus typed(String text, int alternative, int part, ObjectFinder finder)
      throws ReflectiveOperationException {
    KeyPart keyPart = alternatives[alternative][part];
    return keyPart.source() == KeySource.CONTENT
        ? finder.content(text, ignored)
        : digestText(
            keyPart.functions().contains(TextFunction.LOWER) ? TextFunction.lower(text) : text,
            keyPart,
            finder);
  }

  /**
   * Digests a function's result or a typed part. Empty text is normally no id. In a {@code match}
   * with several groups it stands for a group that took no part in the match, and counts as a part,
   * so that each branch of {@code (a)|(b)} gives an id.
   */
  private static LookupStatus digestText(String text, KeyPart keyPart, ObjectFinder finder)
      throws ReflectiveOperationException {
    LookupStatus status = finder.id(text);
    return status == LookupStatus.EMPTY && keyPart.idPartCount() > 1 ? LookupStatus.FOUND : status;
  }

  @Override
  public String name(int alternative, int part) {
    return alternatives[alternative][part].toString();
  }

  @Override
  public String explain(
      ConsumerRecord<?, ?> record,
      int alternative,
      int part,
      LookupStatus status,
      ObjectFinder finder)
      throws ReflectiveOperationException {
    KeyPart keyPart = alternatives[alternative][part];
    boolean inKey = keyPart.source() == KeySource.KEY_FIELD;
    Object root = inKey || keyPart.source() == KeySource.KEY ? record.key() : record.value();
    String hint =
        status == LookupStatus.ABSENT
            ? new FieldLister().similarFieldHint(record, keyPart.withoutFunctions())
            : "";
    if (keyPart.source() != KeySource.HEADER
        && (status == LookupStatus.ABSENT || status == LookupStatus.UNREADABLE)) {
      hint += ClosedPackages.hint(root);
    }
    if (!inKey && keyPart.source() != KeySource.VALUE_FIELD) {
      return keyPart + " " + status.description() + hint;
    }
    String side = inKey ? "key" : "value";
    if (root == null) {
      return keyPart + " could not be read from a " + side + " that is null";
    }
    // A path that does not start at the top level is a common mistake, so look for it at any depth.
    LookupStatus recursiveStatus =
        status == LookupStatus.ABSENT ? findRecursively(root, keyPart, finder) : status;
    String reason =
        recursiveStatus == LookupStatus.FOUND
            ? "was not found at the top level, but is nested deeper; use its full path"
            : (recursiveStatus == LookupStatus.MALFORMED ? recursiveStatus : status).description()
                + hint;
    return keyPart
        + " "
        + reason
        + " (the "
        + side
        + " is a "
        + root.getClass().getTypeName()
        + ")";
  }

  private static LookupStatus findRecursively(Object root, KeyPart keyPart, ObjectFinder finder) {
    try {
      return finder.find(root, keyPart.path(), true);
    } catch (ReflectiveOperationException | RuntimeException e) {
      return LookupStatus.ABSENT;
    }
  }
}
