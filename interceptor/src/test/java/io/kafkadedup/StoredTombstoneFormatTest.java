package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.FakeCache.Storage;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * The vectors of docs/stored-format.md for tombstones, trailing duplicates and windows. Change one
 * only with its version.
 */
class StoredTombstoneFormatTest extends ConsumerFixture {
  private final Storage storage = new Storage(clock::get);

  @Override
  Map<String, Object> cache() {
    return storage.settings();
  }

  @Test
  void storesATombstoneEntryAndTrailingDuplicates() {
    try (TestConsumer consumer = consumer("group.id=billing")) {
      consumer.poll("a@0 -k@1 a@3");
      consumer.commit(2);
    }
    assertThat(storage.dump())
        .isEqualTo(
            """
            6b64313a7a6f49667779330c0580004210daf61703b2 37d3e62a000180a0f1c2b1340f
            6b64313a7a6f496677793a70726f67726573733a33376433653632613a6f72646572733a303a6269\
            6c6c696e67 \
            000001a3185c50003fffffffffffffff01000001a3185c5000000000000000000004020100040104\
            0001ff0180a0f1c2b134000202000180a0f1ffc2b134020080a0f1c2b134020080daffa8c6b13480\
            a0f1c2b13480dddb0180ffdddb010202010002000001a3185c500100000000000000003fffffffff\
            ffffff000001a318ca2d007fffffffffffffff000000000000000275925912
            6b64313a7a6f496677793a70726f67726573733a7461696c3a303a33376433653632613a6f726465\
            72733a303a62696c6c696e67 \
            0000000000000000e85575b4ffc9be5d
            6b64313a7a6f49667779e85575b4ffc9be57958c1871 37d3e62a000080a0f1c2b134bb
            """);
  }

  @Test
  void storesAnArchivedEpochAndACopyThatPassed() {
    TestConsumer consumer = consumer("group.id=billing");
    consumer.poll("z@0 k/a@1 x@2");
    consumer.commit(1);
    IntStream.range(0, 4).forEach(attempt -> consumer.poll("x@2"));
    consumer.poll("k/a@3");
    storage.remove(key -> key.contains(":progress:"));

    assertThat(storage.dump())
        .isEqualTo(
            """
            6b64313a7a6f4966777901163882001fb60a2ca19b7d 37d3e62a000080a0f1c2b134bb
            6b64313a7a6f4966777916629493ce155510cb940c46 37d3e62a000180a0f1c2b1340f
            6b64313a7a6f496677795ffd09c03ec2fbafa73b1aa2 37d3e62a000284a0f1c2b13484
            6b64313a7a6f49667779decb632a2614b3e082d802d4 37d3e62a000384a0f1c2b13430
            6b64313a7a6f49667779e85575b4ffc9be57958c1871 37d3e62a000384a0f1c2b13430
            """);
  }

  @Test
  void storesTimestampsAndAReplacedFirstCopyUnderAWindow() {
    consumer("group.id=billing", "dedup.window=10s").poll("a@0~1 a@1~20");
    assertThat(storage.dump())
        .isEqualTo(
            """
            6b64313a7a6f4966777908e622d3cbbcfcd48c5c7571 37d3e62a000080a0f1c2b13400e80781
            6b64313a7a6f496677793a70726f67726573733a33376433653632613a6f72646572733a303a6269\
            6c6c696e67 \
            000001a3185c50003fffffffffffffff00030200000200020000ff0180a0f1c2b134000000000000\
            0000ff000080a0f1c2b13480dddb0180dddbff0100000000000001000001a3185c50010000000000\
            0000003fffffffffffffffca4dc039
            6b64313a7a6f4966777986a648175a6f1c76833fbdaf 37d3e62a000180a0f1c2b13400a09c01b0
            """);
  }
}
