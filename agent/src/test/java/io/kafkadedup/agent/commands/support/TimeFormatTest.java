package io.kafkadedup.agent.commands.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeFormatTest {
  private static final Instant NOW = Instant.parse("2026-03-08T12:00:00Z");

  @ParameterizedTest
  @CsvSource({
    "7d, 2026-03-01T12:00:00Z",
    "PT90M, 2026-03-08T10:30:00Z",
    "2026-03-01T12:00:00.250Z, 2026-03-01T12:00:00.250Z",
    "2026-03-01T12:00-02:00, 2026-03-01T14:00:00Z",
    "2026-03-01 12:00, 2026-03-01T12:00:00Z",
    "2026-03-01, 2026-03-01T00:00:00Z",
    "1772366400000, 2026-03-01T12:00:00Z",
    "1900-01-01, 1970-01-01T00:00:00Z",
    "0, 1970-01-01T00:00:00Z",
  })
  void aStartIsAnAgeOrAnInstant(String text, Instant expected) {
    assertThat(TimeFormat.start(text, NOW)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "7", "1772366400", "yesterday", "2026-02-30", "01/03/2026"})
  void anAmbiguousStartIsRefused(String text) {
    assertThatThrownBy(() -> TimeFormat.start(text, NOW)).hasMessageContaining("--from: expected");
  }

  @ParameterizedTest
  @CsvSource({"1, 1s", "59001, 1m", "90001, 91s", "3600001, 61m", "604800001, 169h"})
  void aRoundedTimeIsASettingThatIsNoShorter(long millis, String expected) {
    assertThat(TimeFormat.asSetting(TimeFormat.roundUp(millis))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"0, 0ms", "1500, 1s", "3552000, 59m 12s", "90000000, 1d 1h", "3600000, 1h"})
  void aRoughTimeHasAtMostTwoUnits(long millis, String expected) {
    assertThat(TimeFormat.roughly(millis)).isEqualTo(expected);
  }
}
