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

/** Lists the places in records that a {@code unique.key} could name. For one thread at a time. */
public final class FieldLister {
  private final ObjectFieldLister objectLister = new ObjectFieldLister();

  /** The value's fields, the headers, the key's fields and the key, each as a unique.key. */
  public List<String> of(ConsumerRecord<?, ?> record) {
    return keyParts(record).stream().map(KeyPart::toString).distinct().collect(Collectors.toList());
  }

  /**
   * Names a place that is spelt nearly as the absent one is, to end a sentence; or gives empty
   * text. No other name is ever quoted, because a map's names may be data.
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
