package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThatNoException;

import io.kafkadedup.connect.Deduplicate;
import io.kafkadedup.released.ReleasedList;
import io.kafkadedup.released.SettingNames;
import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.IdLocator;
import io.kafkadedup.spi.Swap;
import io.opentelemetry.api.OpenTelemetry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ReleasedSettingsTest {
  private static final ReleasedList SETTINGS = new ReleasedList("settings.txt");

  static List<String> lines() {
    return SETTINGS.lines();
  }

  @ParameterizedTest
  @MethodSource("lines")
  void everyListedLineIsStillAccepted(String line) {
    assertThatNoException().isThrownBy(() -> configure(parse(line)));
  }

  @Test
  void theSettingsAreExactlyThoseListed() throws IOException {
    Set<String> defined;
    try (Deduplicate<?> transform = new Deduplicate<>()) {
      defined = transform.config().names();
    }
    SettingNames present =
        new SettingNames(defined, name -> configure(Map.of(name, "x")), Path.of("src/main/java"));
    List<String> listed = lines().stream().flatMap(line -> parse(line).keySet().stream()).toList();

    SETTINGS.assertMatches(present.generalize(listed), present.all());
  }

  private static Map<String, Object> parse(String line) {
    Map<String, Object> settings = new HashMap<>();
    for (String setting : line.split(" ", -1)) {
      String[] parts = setting.split("=", 2);
      settings.put(parts[0], parts[1].equals("OBJECT") ? OpenTelemetry.noop() : parts[1]);
    }
    return settings;
  }

  private static void configure(Map<String, ?> withoutPrefix) {
    Map<String, Object> settings = new HashMap<>();
    settings.put("group.id", UUID.randomUUID().toString());
    if (!withoutPrefix.containsKey("locator.class")) {
      settings.put("dedup.unique.key", "header:id");
    }
    withoutPrefix.forEach((name, value) -> settings.put("dedup." + name, value));
    new TestConsumer(settings, () -> 0).close();
  }

  public static final class EmptyCache implements IdCache {
    @Override
    public void swap(List<Swap> swaps) {}
  }

  public static final class KeyLocator implements IdLocator {
    @Override
    public Object locate(ConsumerRecord<?, ?> record) {
      return record.key();
    }
  }
}
