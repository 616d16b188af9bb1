package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.KeyPart.KeySource;
import io.kafkadedup.internal.locate.id.IgnoredPathTree;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.object.ClosedPackages;
import io.kafkadedup.internal.locate.object.ObjectFinder;
import java.util.Arrays;
import java.util.Collections;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** The locator of {@code unique.key}. */
final class UniqueKeyLocator implements IdPartLocator {
  /** A {@code match} stands here once for each of its groups. */
  private final KeyPart[][] alternatives;

  private final @Nullable TextFunctionEvaluator edited;
  private final IgnoredPathTree omitted;
  private final boolean recursive;

  UniqueKeyLocator(UniqueKey key, boolean recursive) {
    this.alternatives =
        Arrays.stream(key.alternatives()).map(UniqueKeyLocator::widened).toArray(KeyPart[][]::new);
    boolean edits =
        Arrays.stream(alternatives).flatMap(Arrays::stream).anyMatch(p -> !p.edits().isEmpty());
    this.edited = edits ? new TextFunctionEvaluator(recursive) : null;
    this.omitted = key.ignored().omissions();
    this.recursive = recursive;
  }

  private static KeyPart[] widened(KeyPart[] parts) {
    return Arrays.stream(parts)
        .flatMap(part -> Collections.nCopies(part.width(), part).stream())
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
    KeyPart place = alternatives[alternative][part];
    if (edited != null && !place.edits().isEmpty()) {
      int first = Arrays.asList(alternatives[alternative]).indexOf(place);
      LookupStatus finding = part == first ? edited.find(record, place) : LookupStatus.FOUND;
      return finding == LookupStatus.FOUND
          ? group(edited.text(part - first), place, finder)
          : finding;
    }
    switch (place.source()) {
      case VALUE_FIELD:
        return finder.find(record.value(), place.path(), recursive);
      case KEY_FIELD:
        return finder.find(record.key(), place.path(), recursive);
      case HEADER:
        Header header = record.headers().lastHeader(place.headerName());
        return header == null ? LookupStatus.ABSENT : finder.id(header.value());
      case KEY:
        return finder.id(record.key());
      case VALUE:
        return finder.wholeValue(record.value());
      case CONTENT:
        return finder.content(record.value(), omitted);
      case TIMESTAMP:
        return record.timestamp() < 0 ? LookupStatus.NULL : finder.id(record.timestamp());
    }
    throw new AssertionError(place.source());
  }

  @Override
  public LookupStatus typed(String text, int alternative, int part, ObjectFinder finder)
      throws ReflectiveOperationException {
    KeyPart place = alternatives[alternative][part];
    return place.source() == KeySource.CONTENT
        ? finder.content(text, omitted)
        : group(
            place.edits().contains(TextFunction.LOWER) ? TextFunction.lower(text) : text,
            place,
            finder);
  }

  /** Of several groups, some may have taken no part in the match. */
  private static LookupStatus group(String text, KeyPart place, ObjectFinder finder)
      throws ReflectiveOperationException {
    LookupStatus finding = finder.id(text);
    return finding == LookupStatus.EMPTY && place.width() > 1 ? LookupStatus.FOUND : finding;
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
      LookupStatus finding,
      ObjectFinder finder)
      throws ReflectiveOperationException {
    KeyPart place = alternatives[alternative][part];
    boolean inKey = place.source() == KeySource.KEY_FIELD;
    Object root = inKey || place.source() == KeySource.KEY ? record.key() : record.value();
    String hint =
        finding == LookupStatus.ABSENT ? new FieldLister().hint(record, place.unedited()) : "";
    if (place.source() != KeySource.HEADER
        && (finding == LookupStatus.ABSENT || finding == LookupStatus.UNREADABLE)) {
      hint += ClosedPackages.hint(root);
    }
    if (!inKey && place.source() != KeySource.VALUE_FIELD) {
      return place + " " + finding.predicate() + hint;
    }
    String side = inKey ? "key" : "value";
    if (root == null) {
      return place + " was sought in a " + side + " that is null";
    }
    LookupStatus wider = finding == LookupStatus.ABSENT ? search(root, place, finder) : finding;
    String reason =
        wider == LookupStatus.FOUND
            ? "was not found at the top, but lies deeper; give its whole path"
            : (wider == LookupStatus.MALFORMED ? wider : finding).predicate() + hint;
    return place + " " + reason + " (the " + side + " is a " + root.getClass().getTypeName() + ")";
  }

  private static LookupStatus search(Object root, KeyPart place, ObjectFinder finder) {
    try {
      return finder.find(root, place.path(), true);
    } catch (ReflectiveOperationException | RuntimeException e) {
      return LookupStatus.ABSENT;
    }
  }
}
