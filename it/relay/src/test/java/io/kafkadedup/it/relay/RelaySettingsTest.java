package io.kafkadedup.it.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RelaySettingsTest {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsTheSampleAsWindowsSavesIt(String charset, @TempDir Path directory) throws IOException {
    String sample = "\uFEFF" + Files.readString(Path.of("relay.properties")).replace("\n", "\r\n");
    Path file = Files.write(directory.resolve("relay.properties"), sample.getBytes(charset));
    assertThat(RelaySettings.read(file).topic()).isEqualTo("http-calls");
  }

  @Test
  void triesTenTimesFrom100MsTo5SecondsForTenMinutes() {
    RelaySettings settings = withHosts("a.test");
    assertThat(settings.tries()).isEqualTo(10);
    assertThat(List.of(settings.baseWaitMs(), settings.maxWaitMs(), settings.retryTimeoutMs()))
        .containsExactly(100L, 5_000L, 600_000L);
  }

  @ParameterizedTest
  @CsvSource({
    "http://A.test:81/, true",
    "https://b.test/, true",
    "http://[::1]:8080/, true",
    "http://b.test/, false",
    "http://sub.a.test/, false",
    "http://a.test.other.test/, false",
    "http://a.test@other.test/, false"
  })
  void matchesHostsExactly(URI url, boolean allowed) {
    assertThat(withHosts("a.test, b.test:443, [::1]").allows(url)).isEqualTo(allowed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "*.test", "http://a.test", "\"a.test\"", "a.test b.test"})
  void refusesAHostThatCouldMatchNothing(String hosts) {
    assertThatThrownBy(() -> withHosts(hosts))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("allowed.hosts");
  }

  private static RelaySettings withHosts(String hosts) {
    return new RelaySettings(
        Map.of("topic", "t", "kafka.bootstrap.servers", "unused", "allowed.hosts", hosts));
  }
}
