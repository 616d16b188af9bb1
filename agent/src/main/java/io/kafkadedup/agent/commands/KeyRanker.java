package io.kafkadedup.agent.commands;

import io.kafkadedup.internal.config.IdScope;
import io.kafkadedup.internal.locate.FieldLister;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.locate.IgnoredFields;
import io.kafkadedup.internal.locate.UniqueKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Ranks the places in a sample's records as keys. Each is tried with the code that a consumer would
 * use, so what is found here is found there.
 */
final class KeyRanker {
  private static final int MOST_PLACES = 200;
  private static final int MOST_NAMES = 10_000;
  private static final int VALUES_FOR_CLUES = 20;

  /** The ids that one place gives, a row for each record. */
  private static final class FieldColumn {
    final String place;
    final Fingerprinter locator;
    final long[] ids;
    final List<String> someValues = new ArrayList<>();

    FieldColumn(String place, UniqueKey key, int rows) {
      this.place = place;
      this.locator = Fingerprinter.of(key, false, "scan", IdScope.NAMESPACE, "");
      this.ids = new long[rows];
    }

    void add(ConsumerRecord<?, ?> record, int row) {
      if (locator.locate(record)) {
        ids[row] = locator.high();
        String text = someValues.size() < VALUES_FOR_CLUES ? locator.idText(record) : null;
        if (text != null) {
          someValues.add(text);
        }
      }
    }

    FieldHeuristics clues() {
      return new FieldHeuristics(place, someValues);
    }
  }

  private KeyRanker() {}

  /** Best first. A place that few records have is left out, for its name may be data. */
  static List<KeyCandidate> of(RecordSample sample) {
    List<FieldColumn> columns =
        commonPlaces(sample).stream()
            .map(place -> new FieldColumn(place, UniqueKey.parse(place), sample.size()))
            .collect(Collectors.toList());
    sample.forEach((record, row) -> columns.forEach(column -> column.add(record, row)));
    long[] contents = contents(sample, columns);
    return columns.stream()
        .map(column -> new KeyCandidate(column.place, column.clues(), column.ids, contents, sample))
        .filter(candidate -> candidate.present > 1 && candidate.present * 5 >= sample.size())
        .sorted(KeyCandidate.BEST_FIRST)
        .collect(Collectors.toList());
  }

  private static List<String> commonPlaces(RecordSample sample) {
    FieldLister places = new FieldLister();
    Map<String, Integer> counts = new HashMap<>();
    sample.forEach(
        (record, row) -> {
          if (counts.size() > MOST_NAMES) {
            // Maps keyed by ids bring new names without end. Common names outlast this.
            counts.replaceAll((place, count) -> count - 1);
            counts.values().removeIf(count -> count == 0);
          }
          places.of(record).forEach(place -> counts.merge(place, 1, Integer::sum));
        });
    long fit = Runtime.getRuntime().maxMemory() / 4 / Long.BYTES / Math.max(1, sample.size());
    return counts.entrySet().stream()
        .filter(entry -> entry.getValue() * 10L >= sample.size())
        .sorted(
            Map.Entry.<String, Integer>comparingByValue()
                .reversed()
                .thenComparing(entry -> entry.getKey().length())
                .thenComparing(Map.Entry::getKey))
        .limit(Math.min(MOST_PLACES, fit))
        .map(Map.Entry::getKey)
        .collect(Collectors.toList());
  }

  /** Each value's content, less the fields that a resend may change. */
  private static long[] contents(RecordSample sample, List<FieldColumn> columns) {
    String ignored =
        columns.stream()
            .filter(column -> !column.place.matches("(header|key|record):.*"))
            .filter(column -> column.clues().changesInAResend())
            .map(column -> column.place)
            .collect(Collectors.joining(","));
    UniqueKey key = UniqueKey.parse("record:content").ignoring(IgnoredFields.parse(ignored));
    FieldColumn content = new FieldColumn("", key, sample.size());
    sample.forEach(content::add);
    return content.ids;
  }
}
