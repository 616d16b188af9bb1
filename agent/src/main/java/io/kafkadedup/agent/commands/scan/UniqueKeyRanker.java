package io.kafkadedup.agent.commands.scan;

import io.kafkadedup.internal.FieldHeuristics;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.facade.CommandFacade;
import io.kafkadedup.internal.facade.IdReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Ranks the fields of a sample's records as candidates for {@code unique.key}. Each is read with
 * the code that a consumer would use, so a key that works here works there.
 */
final class UniqueKeyRanker {
  private static final int MAX_FIELDS = 200;
  private static final int MAX_NAMES = 10_000;
  private static final int SAMPLE_VALUES = 20;

  /** The hashed values of one field, a row for each record of the sample. */
  private static final class FieldColumn {
    final String field;
    final IdReader reader;
    final long[] ids;
    final List<String> someValues = new ArrayList<>();

    FieldColumn(String field, IdReader reader, int rows) {
      this.field = field;
      this.reader = reader;
      this.ids = new long[rows];
    }

    void add(ConsumerRecord<?, ?> record, int row) {
      Fingerprint id = reader.read(record);
      if (id != null) {
        ids[row] = id.high;
        String text = someValues.size() < SAMPLE_VALUES ? reader.idText(record) : null;
        if (text != null) {
          someValues.add(text);
        }
      }
    }

    FieldHeuristics heuristics() {
      return new FieldHeuristics(field, someValues);
    }
  }

  private UniqueKeyRanker() {}

  /**
   * The best first. A field that few records have is left out, because its name may be data, as in
   * a map.
   */
  static List<UniqueKeyCandidate> of(RecordSample sample) {
    List<FieldColumn> columns =
        commonFields(sample).stream()
            .map(field -> new FieldColumn(field, CommandFacade.fieldReader(field), sample.size()))
            .collect(Collectors.toList());
    sample.forEach((record, row) -> columns.forEach(column -> column.add(record, row)));
    long[] contents = contents(sample, columns);
    return columns.stream()
        .map(
            column ->
                new UniqueKeyCandidate(
                    column.field, column.heuristics(), column.ids, contents, sample))
        .filter(candidate -> candidate.present > 1 && candidate.present * 5 >= sample.size())
        .sorted(UniqueKeyCandidate.BEST_FIRST)
        .collect(Collectors.toList());
  }

  private static List<String> commonFields(RecordSample sample) {
    Function<ConsumerRecord<?, ?>, List<String>> lister = CommandFacade.fieldLister();
    Map<String, Integer> counts = new HashMap<>();
    sample.forEach(
        (record, row) -> {
          if (counts.size() > MAX_NAMES) {
            // A map that is keyed by ids has endless field names. Decrementing all counts removes
            // the rare names and keeps the common ones.
            counts.replaceAll((field, count) -> count - 1);
            counts.values().removeIf(count -> count == 0);
          }
          lister.apply(record).forEach(field -> counts.merge(field, 1, Integer::sum));
        });
    long fit = Runtime.getRuntime().maxMemory() / 4 / Long.BYTES / Math.max(1, sample.size());
    return counts.entrySet().stream()
        .filter(entry -> entry.getValue() * 10L >= sample.size())
        .sorted(
            Map.Entry.<String, Integer>comparingByValue()
                .reversed()
                .thenComparing(entry -> entry.getKey().length())
                .thenComparing(Map.Entry::getKey))
        .limit(Math.min(MAX_FIELDS, fit))
        .map(Map.Entry::getKey)
        .collect(Collectors.toList());
  }

  /** Each value's content, less the fields that a resend may change. */
  private static long[] contents(RecordSample sample, List<FieldColumn> columns) {
    String ignored =
        columns.stream()
            .filter(column -> !column.field.matches("(header|key|record):.*"))
            .filter(column -> column.heuristics().changesInAResend())
            .map(column -> column.field)
            .collect(Collectors.joining(","));

    FieldColumn content = new FieldColumn("", CommandFacade.contentReader(ignored), sample.size());
    sample.forEach(content::add);
    return content.ids;
  }
}
