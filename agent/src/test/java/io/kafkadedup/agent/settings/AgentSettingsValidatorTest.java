package io.kafkadedup.agent.settings;

import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AgentSettingsValidatorTest {

  @ParameterizedTest
  @ValueSource(
      strings = {
        "topics=a{1,2}|[^,]+,unique.key=id",
        "topics=orders, payments,groups=[billing,audit],unique.key=id",
        "topics=a,topic.a.unique.key=id",
        "topics=a,locator.class=only.the.Application.Sees",
        "topics=a,unique.key=id,cache.method=redis,redis.uri=redis://localhost"
      })
  void acceptsCompleteSettings(String arguments) {
    assertThatNoException().isThrownBy(() -> check(arguments));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          topics=orders payments,unique.key=id; orders,payments
          topics=a,"unique.key"=id; Remove the quotes
          topics=a,unique.key="id"; Remove the quotes
          topics="orders",unique.key=id; quote
          topics=a,unique.key=id,locator.class=a.B; only one
          topics=a,unique.key=id,on.missing.key=fail; on.missing.key
          topics=a,unique.key=id,groups=g,cache.method=redis; redis.uri
          topics=a,unique.key=id,enable=false; enabled
          """)
  void refusesWhatWouldLeaveConsumersUnprotected(String arguments, String message) {
    assertThatThrownBy(() -> check(arguments))
        .isInstanceOf(BadSettingsException.class)
        .hasMessageContaining(message);
  }

  @Test
  void hidesAPasswordThatStrayedIntoAnotherValueAndStaysOnOneLine() {
    assertThatThrownBy(() -> check("topics=a,ttl=1h\nredis.uri=redis://:s3cret@localhost"))
        .hasMessageContaining("ttl")
        .hasMessageNotContaining("s3cret")
        .hasMessageNotContaining("\n");
  }

  private static void check(String arguments) {
    AgentSettingsValidator.check(AgentArgumentParser.parse(arguments).values());
  }
}
