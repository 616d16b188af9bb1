package io.kafkadedup.agent.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AgentArgumentParserTest {

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          topics; orders-\\d{1,3}
          topics; (?=orders).{2,}
          ignore.fields; sentAt,items[*].ts
          topic.orders.ignore.fields; sentAt,attempt
          unique.key; match(record:value, `(\\d{1,3}),ttl=`)
          unique.key; `a,b`
          bypass.headers; replay-,manual-
          redis.uri; redis-sentinel://:pw@one:26379,two:26379/0?sentinelMasterId=main
          redis.uri; redis-sentinel://one,two?sentinelMasterId=main&timeout=1s
          """)
  void aCommaStaysInAValueUnlessASettingFollows(String name, String value) {
    assertThat(AgentArgumentParser.parse(name + "=" + value + ",ttl=5m").values())
        .isEqualTo(Map.of(name, value, "ttl", "5m"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          unique.key; match(record:value,`(\\d{1,3}),,ttl=(.*)`)
          unique.key; match(lower(a), `[)]`)+match(match(`b)`, `x`), `y`)|record:content
          topic.a.unique.key; match(a,`,`)
          ignore.fields; at,items[*].ts,`a,ttl=b`
          topic.a.ignore.fields; a,b
          """)
  void aKeyOrAListOfPathsKeepsItsCommas(String name, String value) {
    assertThat(AgentArgumentParser.parse(name + "=" + value + ",window=5m").values())
        .isEqualTo(Map.of(name, value, "window", "5m"));
  }

  @Test
  void aBacktickThatIsNeverClosedQuotesNoLaterSetting() {
    assertThatThrownBy(
            () -> AgentArgumentParser.parse("unique.key=match(a,`x),redis.uri=redis://:s3cret@h"))
        .hasMessage("A backtick in unique.key is never closed.");
  }

  @Test
  void aBackslashKeepsAnyComma() {
    assertThat(AgentArgumentParser.parse("namespace=a\\,ttl=5m").values())
        .isEqualTo(Map.of("namespace", "a,ttl=5m"));
  }

  @Test
  void spacesAroundNamesAndSpareCommasAreIgnored() {
    assertThat(AgentArgumentParser.parse(",topics=a,, ttl =5m,").values())
        .isEqualTo(Map.of("topics", "a", "ttl", "5m"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"dedup.properties", "namespace=a,ttl:5m", "=a"})
  void aPieceWithoutANameIsRefused(String arguments) {
    assertThatThrownBy(() -> AgentArgumentParser.parse(arguments))
        .hasMessageStartingWith("Expected");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a,s3cret=b", "a,s3cret=b,c"})
  void aPasswordThatLooksLikeASettingIsNotQuoted(String password) {
    assertThatThrownBy(
            () -> AgentArgumentParser.parse("redis.uri=redis://:" + password + "@localhost"))
        .hasMessageContaining("redis.uri")
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void doesNotQuoteTheRestOfASentinelPasswordThatACommaCuts() {
    assertThatThrownBy(() -> AgentArgumentParser.parse("redis.sentinel.password=a,hunter2=b"))
        .hasMessageContaining("A comma cuts redis.sentinel.password short")
        .hasMessageNotContaining("hunter2");
  }
}
