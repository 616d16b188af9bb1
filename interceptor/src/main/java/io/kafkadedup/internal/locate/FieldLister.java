package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.Suggestions;
import io.kafkadedup.internal.locate.KeyPart.KeySource;
import io.kafkadedup.internal.locate.id.FieldPaths;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.object.ObjectFieldLister;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/**
 * Lists the fields and headers of a record in the syntax of {@code unique.key}, such as {@code
 * order.id} and {@code header:event-id}. The {@code scan} command takes its candidate keys from
 * this list, and the reason for a missing id takes its "did you mean" from it. Not thread-safe.
 */
public final class FieldLister {
  private final ObjectFieldLister objectLister = new ObjectFieldLister();

  /** The value's fields, the headers, the key's fields and the key, each as a unique.key. */
  public List<String> of(ConsumerRecord<?, ?> record) {
    return keyParts(record).stream().map(KeyPart::toString).distinct().collect(Collectors.toList());
  }

  /**
   * Returns a suffix such as {@code ": the record has event_id"} if a field or header is named
   * almost like the {@code absent} part, and otherwise empty text. Only a similar name is ever
   * quoted, because the keys of a map may be user data, which must not be logged.
   */
  String similarFieldHint(ConsumerRecord<?, ?> record, KeyPart absent) {
    String wanted = KeyPart.formatPath(absent.path());
    String best = "";
    int bestDistance = Integer.MAX_VALUE;
    for (KeyPart leaf : keyParts(record)) {
      for (int end = 1; end <= leaf.path().length; end++) {
        PathSegment[] path = Arrays.copyOf(leaf.path(), end);
        PathSegment[] suffix =
            Arrays.copyOfRange(path, Math.max(0, end - absent.path().length), end);
        boolean wholePathSimilar = Suggestions.isLikelyTypoOf(wanted, KeyPart.formatPath(path));
        // Prefer the same source (value, key or header), and then a similar whole path to one that
        // only ends similarly.
        int distance = (wholePathSimilar ? 0 : 1) + (leaf.source() == absent.source() ? 0 : 2);
        String found = new KeyPart(leaf.source(), path).toString();
        if (distance < bestDistance
            && (wholePathSimilar || Suggestions.isLikelyTypoOf(wanted, KeyPart.formatPath(suffix)))
            && !found.equals(absent.toString())) {
          best = ": the record has " + found;
          bestDistance = distance;
        }
      }
    }
    return best;
  }

  private List<KeyPart> keyParts(ConsumerRecord<?, ?> record) {
    List<KeyPart> parts = new ArrayList<>();
    objectLister
        .of(record.value())
        .forEach(path -> parts.add(new KeyPart(KeySource.VALUE_FIELD, path)));
    for (Header header : record.headers().toArray()) {
      if (FieldPaths.isListableName(header.key())) {
        parts.add(new KeyPart(KeySource.HEADER, PathSegment.named(header.key())));
      }
    }
    if (record.key() != null) {
      objectLister
          .of(record.key())
          .forEach(path -> parts.add(new KeyPart(KeySource.KEY_FIELD, path)));
      parts.add(new KeyPart(KeySource.KEY));
    }
    return parts;
  }
}
