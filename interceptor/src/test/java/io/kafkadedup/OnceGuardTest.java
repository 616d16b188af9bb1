package io.kafkadedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.kafkadedup.FakeCache.Storage;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.guard.GuardedCall;
import io.kafkadedup.internal.guard.OnceGuard;
import io.kafkadedup.internal.guard.WaitEndedError;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which records a listener gets under {@code once=true}, whatever its framework. */
class OnceGuardTest extends ConsumerFixture {
  private final Storage storage = new Storage(clock::get);
  private final List<OnceGuard> guards = new ArrayList<>();
  private final AtomicBoolean stopping = new AtomicBoolean();

  @Override
  Map<String, Object> cache() {
    return storage.settings();
  }

  @AfterEach
  void closeGuards() {
    guards.forEach(OnceGuard::close);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void skipsCopiesAndRedeliveriesOfWhatWasHandledUntilTheTtlIsOver(boolean inMemory) {
    OnceGuard guard = inMemory ? guard("dedup.cache.method=in_memory") : guard();

    assertThat(handle(guard, "a@0 b@1 a@2")).isEqualTo("a@0 b@1");
    assertThat(handle(guard, "b@1 a@2 c@3")).isEqualTo("c@3");
    letPass(ofMinutes(61));
    assertThat(handle(guard, "a@4")).isEqualTo("a@4");
  }

  @Test
  void freesTheIdsOfAFailedCallWhateverItHasAcknowledged() {
    GuardedCall failing = guard().begin(TestConsumer.parse("a@0 b@1"));
    failing.onAcknowledged(2);
    failing.onFailed();
    failing.onAcknowledged(2);

    assertThat(handle(guard(), "b@2 a@3")).isEqualTo("b@2 a@3");
  }

  @Test
  void takesOneCallBeforeABatchAndOneAfter() {
    handle(guard(), "a@0 b@1 c@2");

    assertThat(storage.calls).isEqualTo(2);
  }

  @Test
  void runsEachIdOnceAfterAFailoverToAMirrorWithOtherOffsets() {
    assertThat(handleEach(guard(), "a@100 b@101")).isEqualTo("a@100 b@101");

    assertThat(handleEach(guard(), "a@0 b@1 c@2 c@100 d@101")).isEqualTo("c@2 d@101");
  }

  @Test
  void knowsARecordWithoutAnIdByItsPositionAndContent() {
    OnceGuard guard = guardWithoutKey();
    assertThat(handle(guard, "a@0 a@1")).isEqualTo("a@0 a@1");

    assertThat(handle(guard, "a@0 a@1 a@orders:1:0")).isEqualTo("a@orders:1:0");
    assertThat(handle(guard, "b@0 a@1~5")).as("the offsets were used again").isEqualTo("b@0 a@1~5");
  }

  @Test
  void waitsForAnotherConsumerAndRunsOnlyWhatThatOneFailedOn() {
    GuardedCall handling = guard().begin(TestConsumer.parse("a@0"));
    GuardedCall failing = guard().begin(TestConsumer.parse("b@1"));
    OnceGuard waiting = guard();
    CompletableFuture<String> ran =
        CompletableFuture.supplyAsync(() -> handle(waiting, "c@2 a@3 b@4"));
    awaitRetries();
    assertThat(ran).isNotDone();

    handling.onAcknowledged(1);
    handling.onReturned();
    failing.onFailed();
    assertThat(ran).succeedsWithin(ofMinutes(1)).isEqualTo("c@2 b@4");
  }

  @Test
  void runsTheRecordOfAConsumerThatDiedOnceItsLeaseHasEnded() {
    OnceGuard killed = guard();
    killed.begin(TestConsumer.parse("a@0"));
    OnceGuard next = guard();
    CompletableFuture<String> ran = CompletableFuture.supplyAsync(() -> handle(next, "a@0"));
    awaitRetries();
    letPass(ofSeconds(31));

    assertThat(ran).succeedsWithin(ofMinutes(1)).isEqualTo("a@0");
  }

  @Test
  void endsAWaitWithoutAnExceptionAndHoldsNothingWhenItIsStopped() {
    guard().begin(TestConsumer.parse("a@0"));
    stopping.set(true);

    assertThatThrownBy(() -> guard().begin(TestConsumer.parse("b@1 a@2")))
        .isInstanceOf(WaitEndedError.class)
        .isNotInstanceOf(Exception.class);
    assertThat(handle(guard(), "b@1")).isEqualTo("b@1");
  }

  @Test
  void makesAnIdDoneOnlyWhenItIsAcknowledged() {
    OnceGuard guard = guard();
    GuardedCall call = guard.begin(TestConsumer.parse("a@0 b@1"));
    call.onReturned();
    call.onAcknowledged(1);
    call.release();

    assertThat(handle(guard(), "a@2 b@3")).isEqualTo("b@3");
  }

  @Test
  void waitsOnlyOnceForAListenerThatDoesNotAcknowledgeEachRecord() {
    OnceGuard guard = guard("dedup.once.lease=100ms");
    guard.begin(TestConsumer.parse("a@0 b@1")).onReturned();
    assertThat(handle(guard, "a@2")).isEqualTo("a@2");

    stopping.set(true);
    assertThat(handle(guard, "b@3")).isEqualTo("b@3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"deliver", "wait"})
  void runsEveryRecordWhileTheCacheIsDownAndWaitsOnce(String mode) throws JMException {
    OnceGuard guard = guard("dedup.on.cache.error=" + mode, "dedup.retry.timeout=50ms");
    handle(guard, "a@0");
    storage.goDown();
    assertThat(handle(guard, "a@1")).isEqualTo("a@1");
    storage.calls = 0;
    assertThat(handle(guard, "b@2")).isEqualTo("b@2");

    assertThat(storage.calls).isEqualTo(2);
    assertThat(count("Unchecked")).isEqualTo(2);
  }

  @Test
  void runsARecordOverAnUnreadableValue() {
    OnceGuard guard = guard();
    handle(guard, "a@0");
    storage.overwriteAll("?".getBytes(UTF_8));

    assertThat(handle(guard, "a@1")).isEqualTo("a@1");
    assertThat(handle(guard, "a@2")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void runsAnInsertAgainAfterItsTombstoneWasSentAgain(boolean inOneCall) {
    OnceGuard guard = guard();
    handleEach(guard, "k/a@0 -k@1 k/b@2 j/c@3");

    String resent = "-k@4 k/b@5 k/b@6 j/c@7";
    String ran = inOneCall ? handle(guard(), resent) : handleEach(guard(), resent);
    assertThat(ran).startsWith("-k@4 k/b@5").doesNotContain("j/c@7");
    assertThat(handleEach(guard(), "k/b@8")).isEmpty();
  }

  @Test
  void runsBothInsertsOfOneCallIfATombstoneLiesBetween() {
    assertThat(handle(guard(), "k/a@0 -k@1 k/a@2")).isEqualTo("k/a@0 -k@1 k/a@2");
  }

  @Test
  void bringsNoDeletedRowBackWhenBothRecordsAreRedelivered() {
    OnceGuard guard = guard();
    handleEach(guard, "k/a@0 -k@1");

    assertThat(handleEach(guard, "k/a@0 -k@1")).isEmpty();
    assertThat(handle(guard, "k/a@0 -k@1")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"true, true", "true, false", "false, true", "false, false"})
  void runsAKeysLaterRecordsAgainAfterATombstoneThatHadToBeRedelivered(
      boolean hasIds, boolean inOneCall) {
    OnceGuard guard = hasIds ? guard() : guardWithoutKey();
    storage.goDown();
    handle(guard, "-k@0");
    storage.behaviour = Storage::apply;
    handleEach(guard, "k/a@1 j/b@2");
    letPass(ofSeconds(1));

    String again = "-k@0 k/a@1 j/b@2";
    assertThat(inOneCall ? handle(guard, again) : handleEach(guard, again)).isEqualTo("-k@0 k/a@1");
    assertThat(handleEach(guard, again)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void runsALaterTombstoneAgainWithTheInsertBeforeIt(boolean inOneCall) {
    OnceGuard guard = guardWithoutKey();
    guard.begin(TestConsumer.parse("-k@0")).onFailed();
    handleEach(guard, "k/a@1 -k@2");
    letPass(ofSeconds(1));

    String again = "-k@0 k/a@1 -k@2";
    assertThat(inOneCall ? handle(guard, again) : handleEach(guard, again)).isEqualTo(again);
  }

  @Test
  void takesNoObjectForAReplayByItsHeadersAlone() {
    OnceGuard guard = guardWithoutKey();
    for (int offset = 5; offset < 7; offset++) {
      var record = new ConsumerRecord<>("orders", 0, offset, "k", List.of(offset));
      deadLetter("a@0").get(0).headers().forEach(record.headers()::add);
      GuardedCall call = guard.begin(List.of(record));
      assertThat(call.runs(0)).isTrue();
      call.onAcknowledged(1);
      call.onReturned();
    }
  }

  @Test
  void letsNoDeadLettersHandlerMakeAnIdDoneAndRunsItsReplayOnce() {
    OnceGuard guard = guard("dedup.scope=namespace");

    assertThat(handle(guard, deadLetter("a@orders-dlt:0:0"))).isEqualTo("a@orders-dlt:0:0");
    assertThat(handle(guard, deadLetter("a@orders-dlt:0:0"))).isEmpty();
    assertThat(handle(guard, deadLetter("a@5"))).isEqualTo("a@5");
    assertThat(handle(guard, deadLetter("a@6"))).isEmpty();
  }

  @Test
  void countsARetryAsItsOriginalTopicsRecord() {
    OnceGuard guard = guard();
    assertThat(handle(guard, deadLetter("a@orders-retry:0:0"))).isEqualTo("a@orders-retry:0:0");

    assertThat(handle(guard, "a@7")).isEmpty();
  }

  @Test
  void checksNeitherABypassedRecordNorAnotherTopic() {
    OnceGuard guard = guard("dedup.topics=orders");
    handle(guard, "a@0 a@other:0:0");
    var bypassed = TestConsumer.parse("a@1 a@other:0:0");
    bypassed.get(0).headers().add("dedup-bypass", null);

    assertThat(handle(guard, bypassed)).isEqualTo("a@1 a@other:0:0");
  }

  @Test
  void onlyCountsUnderActionCount() throws JMException {
    OnceGuard guard = guard("dedup.action=count");
    guard.begin(TestConsumer.parse("b@0"));

    assertThat(handleEach(guard, "a@1 a@2 b@3")).isEqualTo("a@1 a@2 b@3");
    assertThat(count("Duplicates")).isEqualTo(2);
    assertThat(count("Dropped")).isZero();
  }

  @Test
  void keepsEachTopicsIdsForItsOwnTtl() {
    OnceGuard guard = guard("dedup.topic.other.ttl=3h");
    handle(guard, "a@0 a@other:0:0");
    letPass(ofHours(2));

    assertThat(handle(guard, "a@1 a@other:0:1")).isEqualTo("a@1");
  }

  @ParameterizedTest
  @CsvSource({
    "cache.method=compact, cannot hold leases",
    "cache.method=kafka, cannot hold leases",
    "once.lease=99ms, at least 100ms",
    "redelivery=drop, exactly when the listener has handled it",
    "bypass.headers=x, only dedup-bypass",
    "topic.orders.window=1s, dedup.window does not apply",
    "action=tag, accepts drop or count",
    "once.method=a.B#c, only the agent"
  })
  void refusesWhatCannotApply(String setting, String reason) {
    assertThatThrownBy(() -> guard("dedup." + setting))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void writesTheDocumentedKeysAndValues() {
    handle(guard("dedup.namespace=billing"), "k/a@300 -k@301");

    assertThat(storage.dump().replaceAll(" 52.{16}", " 52 token "))
        .isEqualTo(
            """
            6b64313a7a6f496677793a6f6e63653ac421bcfdffaef059bef6b066 52 token 0100ad0280a0f1c2b134
            6b64313a7a6f496677793a6f6e63653ae85575b4ffc9be57958c1871 52 token 0100ac0280a0f1c2b134
            6b64313a7a6f496677793a6f6e63653af8a1fe1da638023fee1e8c27 52 token 0100ad0280a0f1c2b134
            """);
  }

  @Test
  void leavesTheFilterStandingBy() {
    assertThat(consumer("dedup.once=true").poll("a@0 a@1")).isEqualTo("a@0 a@1");
  }

  private OnceGuard guard(String... extra) {
    return open(settings(extra));
  }

  private OnceGuard guardWithoutKey() {
    Map<String, Object> settings = settings();
    settings.remove("dedup.unique.key");
    return open(settings);
  }

  private OnceGuard open(Map<String, Object> settings) {
    settings.putAll(
        Map.of(
            "dedup.once", "true", "dedup.retry.base.wait", "1ms", "dedup.retry.max.wait", "5ms"));
    guards.add(
        runtime.openGuard(
            DedupSettings.forConsumer(settings),
            (topic, original) -> topic.equals(original + "-retry"),
            stopping::get,
            clock::get));
    return guards.get(guards.size() - 1);
  }

  private static String handle(OnceGuard guard, String records) {
    return handle(guard, TestConsumer.parse(records));
  }

  /** Returns the records that the listener gets in one call. */
  private static String handle(OnceGuard guard, List<ConsumerRecord<String, String>> records) {
    GuardedCall call = guard.begin(records);
    call.onAcknowledged(records.size());
    call.onReturned();
    return IntStream.range(0, records.size())
        .filter(call::runs)
        .mapToObj(i -> new String(records.get(i).headers().lastHeader("text").value(), UTF_8))
        .collect(Collectors.joining(" "));
  }

  private static String handleEach(OnceGuard guard, String records) {
    return TestConsumer.parse(records).stream()
        .map(record -> handle(guard, List.of(record)))
        .filter(ran -> !ran.isEmpty())
        .collect(Collectors.joining(" "));
  }

  /** With the headers that Spring adds to a record that has failed at orders-0@0. */
  private static List<ConsumerRecord<String, String>> deadLetter(String record) {
    var records = TestConsumer.parse(record);
    records
        .get(0)
        .headers()
        .add("kafka_dlt-original-topic", "orders".getBytes(UTF_8))
        .add("kafka_dlt-original-partition", new byte[Integer.BYTES])
        .add("kafka_dlt-original-offset", new byte[Long.BYTES])
        .add("kafka_dlt-original-timestamp", ByteBuffer.allocate(Long.BYTES).putLong(1).array());
    return records;
  }

  private void awaitRetries() {
    int before = storage.calls;
    await().pollInterval(ofMillis(5)).until(() -> storage.calls > before + 4);
  }

  private long count(String attribute) throws JMException {
    String name =
        "io.kafkadedup:type=Topic,namespace=" + group + ",group=" + group + ",topic=orders";
    return (Long)
        ManagementFactory.getPlatformMBeanServer().getAttribute(new ObjectName(name), attribute);
  }
}
