package io.kafkadedup.it.demo;

import io.kafkadedup.internal.config.DedupSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.apache.kafka.common.config.ConfigException;

/** The records to send, and the id of each as the demo itself reads it. */
record Input(List<String> values, String key, List<Optional<Object>> ids) {
  private static final int ORDERS = 1000;

  /** Orders of which some are sent again a little later, as by a producer that retries. */
  static Input orders() {
    Random random = new Random(1);
    List<String> values = new ArrayList<>();
    for (int order = 1; order <= ORDERS; order++) {
      values.add(order(order, values.size()));
      if (random.nextInt(4) == 0) {
        values.add(order(Math.max(1, order - random.nextInt(20)), values.size()));
      }
    }
    return of(values, "order.id");
  }

  static Input file(String path, String key) {
    try {
      DedupSettings.checkEach(Map.of("unique.key", key));
    } catch (ConfigException e) {
      throw new BadInputException("bad KEY. " + e.getMessage());
    }
    Input input = of(JsonLines.read(path), key.strip());
    if (input.ids.stream().allMatch(Optional::isEmpty)) {
      throw new BadInputException(
          "no line of %s has an id at %s. %s"
              .formatted(path, key, IdReader.describe(input.values.get(0))));
    }
    return input;
  }

  /** These records, and then each that has an id once more. */
  Input withCopies() {
    List<String> twice = new ArrayList<>(values);
    for (int i = 0; i < values.size(); i++) {
      if (ids.get(i).isPresent()) {
        twice.add(values.get(i));
      }
    }
    return of(twice, key);
  }

  String describe() {
    long without = ids.stream().filter(Optional::isEmpty).count();
    long distinct = ids.stream().flatMap(Optional::stream).distinct().count();
    return "%d records with %d distinct ids at %s".formatted(values.size(), distinct, key)
        + (without == 0 ? "" : "; records without an id: " + without);
  }

  /** What the application must handle once: the record's id or, if it has none, the record. */
  Object identity(int index) {
    return ids.get(index).orElse(index);
  }

  private static Input of(List<String> values, String key) {
    return new Input(values, key, values.stream().map(new IdReader(key)::read).toList());
  }

  private static String order(int id, int sequence) {
    return "{\"sequence\":%d,\"order\":{\"id\":\"A-%d\",\"cents\":%d}}"
        .formatted(sequence, id, 100 + id * 37 % 9000);
  }
}
