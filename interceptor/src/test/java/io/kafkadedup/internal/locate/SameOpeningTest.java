package io.kafkadedup.internal.locate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.config.Scope;
import java.util.List;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

/** A document that starts like an earlier one skips the parser, which must change nothing. */
class SameOpeningTest {
  private static final List<String> OPENINGS =
      List.of(
          "{\"a\":{\"id\":\"",
          "{\"a\":{\"ix\":\"",
          "{ \"a\" : { \"id\" : \"",
          "{\"é\":1,\"a\":{\"id\":\"",
          "{\"a\":{\"id\":");
  private static final List<String> PIECES =
      List.of(
          "abcdefgh",
          "x",
          "7",
          " ",
          "\"",
          "\\\"",
          "\\u0078",
          "\\",
          "\n",
          "é",
          "\u007f",
          "\ufffd",
          "\"}}",
          "}}");

  @Test
  void findsWhatAReaderThatHasSeenNothingFinds() {
    Random random = new Random(1);
    Fingerprinter experienced = fingerprinter();
    int found = 0;
    for (int round = 0; round < 20_000; round++) {
      StringBuilder json = new StringBuilder(OPENINGS.get(random.nextInt(OPENINGS.size())));
      for (int piece = random.nextInt(6); piece > 0; piece--) {
        json.append(PIECES.get(random.nextInt(PIECES.size())));
      }
      Object value = random.nextBoolean() ? json.toString() : json.toString().getBytes(UTF_8);
      var record = new ConsumerRecord<>("orders", 0, 0, null, value);
      Fingerprinter fresh = fingerprinter();
      boolean hasId = fresh.locate(record);
      assertThat(experienced.locate(record)).as("%s", json).isEqualTo(hasId);
      if (hasId) {
        assertThat(experienced.high()).as("%s", json).isEqualTo(fresh.high());
        found++;
      }
    }
    assertThat(found).isGreaterThan(1000);
  }

  private static Fingerprinter fingerprinter() {
    return Fingerprinter.of(UniqueKey.parse("a.id"), false, "group", Scope.TOPIC, "orders");
  }
}
