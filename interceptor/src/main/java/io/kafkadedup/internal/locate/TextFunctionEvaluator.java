package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.object.TextFinder;
import java.util.Arrays;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Works out the parts that have a {@code lower} or a {@code match}. For one thread at a time. */
final class TextFunctionEvaluator {
  private final TextFinder finder = new TextFinder();
  private final boolean recursive;
  private String[] texts = {};

  TextFunctionEvaluator(boolean recursive) {
    this.recursive = recursive;
  }

  /** Reads a part's text and edits it. If that is found, see {@link #text}. */
  LookupStatus find(ConsumerRecord<?, ?> record, KeyPart part) throws ReflectiveOperationException {
    LookupStatus finding = read(record, part);
    String[] edited = {finder.take()};
    if (finding != LookupStatus.FOUND) {
      return finding;
    }
    for (TextFunction edit : part.edits()) {
      TextPattern pattern = edit.pattern();
      if (pattern == null) {
        edited = Arrays.stream(edited).map(TextFunction::lower).toArray(String[]::new);
        continue;
      } else if (!pattern.canSearch(edited[0])) {
        return LookupStatus.TOO_LONG;
      }
      @Nullable String[] groups = pattern.search(edited[0]);
      if (groups == null) {
        return LookupStatus.NO_MATCH;
      } else if (Arrays.asList(groups).contains("")
          || Arrays.stream(groups).allMatch(Objects::isNull)) {
        return LookupStatus.EMPTY;
      }
      edited = Arrays.stream(groups).map(text -> Objects.toString(text, "")).toArray(String[]::new);
    }
    texts = edited;
    return LookupStatus.FOUND;
  }

  /** It is empty for a group that took no part in the match, as in the other half of a choice. */
  String text(int group) {
    return texts[group];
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
        return header == null ? LookupStatus.ABSENT : finder.whole(header.value());
      case KEY:
        return finder.whole(record.key());
      case VALUE:
        return finder.whole(record.value());
      default:
        throw new AssertionError(part.source());
    }
  }
}
