package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.RedisServer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The vectors of docs/stored-format.md. If one fails, a fleet that is half upgraded disagrees about
 * its ids: change the version in the prefix, not the vector.
 */
class RedisFormatTest {
  private static final String PREFIX = "kd1:zoIfwy";
  private static final String MARK_KEY = PREFIX + ":progress:37d3e62a:orders:3:billing";

  /** It names an epoch in the year 2100, so the next one's number does not depend on the clock. */
  private static final String EARLIER_MARK = "000003bb2cc3d8000000000000000000000000fed47af8";

  @AutoClose private final RedisServer server = new RedisServer();

  @ParameterizedTest
  @CsvSource({
    "partition, 246b962e6d9b7dcb8859859a, 37d3e62a03ac0281b08fe6b27788",
    "topic, d735cd5de52d67d9767e411e, 37d3e62a03ac0281b08fe6b27788",
    "namespace, a89037ca03db8a6459bbc739, 37d3e62a03ac0281b08fe6b2776f7264657273e8"
  })
  void storesAnIdAsItsFirstCopysPosition(String scope, String fingerprint, String value) {
    server.call("SET", MARK_KEY, text(EARLIER_MARK));
    try (Poller poller = new Poller(server.uri(), "dedup.scope", scope)) {
      poller.poll(3, 300, List.of("order-42"));
    }

    server.call("DEL", MARK_KEY);
    String key = server.call("KEYS", "*");
    assertThat(hex(key) + " " + hex(server.call("GET", key)))
        .isEqualTo(hex(PREFIX) + fingerprint + " " + value);
    assertThat(Long.parseLong(server.call("TTL", key))).isBetween(3300L, 3600L);
  }

  @Test
  void storesAGroupsProgressInACheckpointThatOutlivesItsIds() {
    server.call("SET", MARK_KEY, text(EARLIER_MARK));
    try (Poller poller = new Poller(server.uri(), "dedup.redelivery", "drop_processed")) {
      poller.poll(3, 300, List.of("a", "b"));
      poller.commit(3, 301);
      poller.poll(3, 302, List.of("c"));
    }

    // The rest has the time of day. StoredTombstoneFormatTest has whole checkpoints.
    assertThat(hex(server.call("GET", MARK_KEY)))
        .startsWith(
            "000003bb2cc3d8013fffffffffffffff01000003bb2cc3d801000000000000000006"
                + "020300af0200af02ff00000181b08fe6b277ac02ad02ae02ff000181b08fe6b277ad020181b08fe6ffb277ae02");
    assertThat(Duration.ofSeconds(Long.parseLong(server.call("TTL", MARK_KEY))))
        .isBetween(ofDays(29), ofDays(30));
  }

  private static String hex(String bytes) {
    return HexFormat.of().formatHex(bytes.getBytes(ISO_8859_1));
  }

  private static String text(String hex) {
    return new String(HexFormat.of().parseHex(hex), ISO_8859_1);
  }
}
