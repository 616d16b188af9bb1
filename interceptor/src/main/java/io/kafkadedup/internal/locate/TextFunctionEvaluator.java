package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.object.TextFinder;
import java.util.Arrays;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Reads the text of a {@link KeyPart} and applies its {@code lower} and {@code match} functions.
 * For example, {@code lower(match(ref, `(.+)/(.+)`))} turns {@code ACME/42} into the two results
 * {@code acme} and {@code 42}. Not thread-safe.
 */
final class TextFunctionEvaluator {
  private final TextFinder finder = new TextFinder();
  private final boolean recursive;
  private String[] results = {};

  TextFunctionEvaluator(boolean recursive) {
    this.recursive = recursive;
  }

  /** Evaluates the part for one record. After {@code FOUND}, {@link #result} has the results. */
  LookupStatus evaluate(ConsumerRecord<?, ?> record, KeyPart part)
      throws ReflectiveOperationException {
    LookupStatus status = read(record, part);
    String[] current = {finder.takeText()};
    if (status != LookupStatus.FOUND) {
      return status;
    }
    for (TextFunction function : part.functions()) {
      TextPattern pattern = function.pattern();
      if (pattern == null) {
        current = Arrays.stream(current).map(TextFunction::lower).toArray(String[]::new);
        continue;
      } else if (!pattern.canSearch(current[0])) {
        return LookupStatus.TOO_LONG;
      }
      @Nullable String[] groups = pattern.search(current[0]);
      if (groups == null) {
        return LookupStatus.NO_MATCH;
      } else if (Arrays.asList(groups).contains("")
          || Arrays.stream(groups).allMatch(Objects::isNull)) {
        // A group matched empty text, or no group took part in the match. Unrelated records would
        // share such an id and be dropped as duplicates, so there is no id.
        return LookupStatus.EMPTY;
      }
      current =
          Arrays.stream(groups).map(text -> Objects.toString(text, "")).toArray(String[]::new);
    }
    results = current;
    return LookupStatus.FOUND;
  }

  /**
   * One result of the last evaluation. It is empty for a group that took no part in the match, such
   * as the second group when {@code (a)|(b)} matches {@code a}.
   */
  String result(int group) {
    return results[group];
  }

  private LookupStatus read(ConsumerRecord<?, ?> record, KeyPart part)
      throws ReflectiveOperationException {
    switch (part.source()) {
      case VALUE_FIELD:
        return finder.find(record.value(), part.path(), recursive);
      case KEY_FIELD:
        return finder.find(record.key(), part.path(), recursive);
      case HEADER:
        Header header = record.headers().lastHeader(part.headerName());
        return header == null ? LookupStatus.ABSENT : finder.findWhole(header.value());
      case KEY:
        return finder.findWhole(record.key());
      case VALUE:
        return finder.findWhole(record.value());
      default:
        throw new AssertionError(part.source());
    }
  }
}
