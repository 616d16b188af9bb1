package io.kafkadedup;

import static ch.qos.logback.classic.Level.INFO;
import static ch.qos.logback.classic.Level.WARN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.kafkadedup.connect.Deduplicate;
import io.kafkadedup.internal.wiring.DedupRuntime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** What a user's ordinary mistakes in the settings come to. */
class ConfigWarningsTest {
  private final AtomicLong clock = new AtomicLong(1_800_000_000_000L);
  private final Logger logger = (Logger) LoggerFactory.getLogger("io.kafkadedup");
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();
  private final DedupRuntime runtime = new DedupRuntime();
  private final List<TestConsumer> open = new ArrayList<>();
  private final Map<String, Object> configuration =
      new HashMap<>(
          Map.of(
              "group.id", "billing",
              "dedup.namespace", UUID.randomUUID().toString(),
              "dedup.unique.key", "header:id"));
  private long offset;

  @BeforeEach
  void listen() {
    log.start();
    logger.addAppender(log);
  }

  @AfterEach
  void closeAll() {
    open.forEach(TestConsumer::close);
    logger.detachAppender(log);
  }

  static Stream<Object> lists() {
    return Stream.of(
        "orders,pay-outs",
        "orders, pay-outs,",
        "[orders,pay-outs]",
        "[orders, pay-outs]",
        "[\"orders\", 'pay-outs']",
        "(orders,pay-outs)",
        "{orders, pay-outs}",
        "orders|pay-outs",
        "[a-r]{1,3}ders, pa[x,y]-.*",
        List.of("orders", "pay-.*"),
        Set.of("orders", "pay-outs"));
  }

  @ParameterizedTest
  @MethodSource("lists")
  void aListOfTopicsIsTheListThatWasMeant(Object topics) {
    configuration.put("dedup.topics", topics);
    assertSelectsOrdersAndPayOuts(consumer());
  }

  @Test
  void aYamlListMayComeAsNumberedSettings() {
    assertSelectsOrdersAndPayOuts(consumer("dedup.topics.0=orders", "dedup.topics[1]=pay-outs"));
  }

  private void assertSelectsOrdersAndPayOuts(TestConsumer consumer) {
    assertThat(Stream.of("audit", "orders", "pay-outs", "s").filter(t -> filters(consumer, t)))
        .containsExactly("orders", "pay-outs");
    consumer.close();
    assertThat(logged(WARN)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          billing,audit    ; billing ; true
          [audit, billing] ; billing ; true
          [billing]        ; billing ; true
          billing,audit    ; mail    ; false
          a,b              ; a,b     ; true
          [a-c,x]          ; b       ; true
          [a-c,x]          ; a-c     ; false
          [^x]             ; x       ; false
          [ab]+,[cd]       ; abba    ; true
          """)
  void groupsAreAListTooAndARegularExpressionKeepsItsMeaning(
      String groups, String group, boolean filtered) {
    assertThat(filters(consumer("dedup.groups=" + groups, "group.id=" + group), "orders"))
        .isEqualTo(filtered);
    assertThat(logged(WARN)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '~',
      textBlock =
          """
          dedup.topics=order                 ! Did you mean orders?
          dedup.topics=Orders                ! Did you mean orders?
          dedup.topics=ord*                  ! Did you mean orders?
          dedup.topics=audit|ordres          ! Did you mean orders?
          dedup.topics="orders"              ! quotes
          dedup.topics=orders;payments       ! Separate names with commas
          dedup.topics=orders # ours         ! comment
          dedup.groups=biling                ! Did you mean that group?
          dedup.groups='billing'             ! quotes
          action=count                       ! Did you mean dedup.action?
          enabled=false                      ! Did you mean dedup.enabled?
          topic.orders.action=count          ! Did you mean dedup.topic.orders.action?
          dedupe.action=count                ! Did you mean dedup.action?
          DEDUP_ACTION=count                 ! Did you mean dedup.action?
          kafka.dedup.action=count           ! Did you mean dedup.action?
          redis.uri=redis://:hunter2@h       ! Did you mean dedup.redis.uri?
          dedup.topic.order.action=count     ! Did you mean dedup.topic.orders.*?
          dedup.redis.uri=redis://:hunter2@h ! Set dedup.cache.method=redis
          dedup.redis.cluster=true           ! Set dedup.cache.method=redis
          dedup.journal.topic=ids            ! Set dedup.cache.method=kafka
          dedup.clear.cache.ms=1000          ! without dedup.enable.cache.clear=true
          dedup.namespace=${APP}             ! dedup.namespace holds a placeholder
          dedup.namespace=shop-$(STAGE)      ! placeholder
          dedup.namespace={{ .Values.app }}  ! placeholder
          dedup.namespace=shop # ours        ! comment
          dedup.bypass.headers=[a-, b-]      ! brackets
          """)
  void aLikelyMistakeStartsAndIsNamedByTheFirstBatch(String setting, String advice) {
    filters(consumer(setting), "orders");

    assertThat(logged(WARN)).first().asString().contains(advice);
    assertThat(log.list.toString()).doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"dedup.ignore.fields=at", "dedup.topic.orders.ignore.fields=at"})
  void ignoredFieldsAreAMistakeBesideTheExactValueButNotBesideAnId(String setting) {
    filters(consumer(setting), "orders");
    assertThat(logged(WARN)).isEmpty();

    filters(consumer(setting, "dedup.unique.key=record:value"), "orders");
    assertThat(logged(WARN)).first().asString().contains("only record:content heeds it");
  }

  @Test
  void aCorrectSetUpSaysOnceWhatBecomesOfEachTopicAndWarnsOfNothing() {
    configuration.remove("dedup.unique.key");
    TestConsumer consumer =
        consumer(
            "enabled=true",
            "dedup.enabled=true",
            "dedup.redis.uri=",
            "dedup.enable.cache.clear=false",
            "dedup.clear.cache.ms=1000",
            "dedup.topics=orders-1,refunds,mail",
            "dedup.topic.orders-1.unique.key=header:id",
            "dedup.topic.refunds.unique.key=header:id",
            "dedup.topic.refunds.action=count");
    for (int round = 0; round < 3; round++) {
      Stream.of("orders-2", "mail", "orders-1").forEach(topic -> filters(consumer, topic));
      consumer.interceptor.onCommit(
          Map.of(new TopicPartition("refunds", 0), new OffsetAndMetadata(0)));
      letPass(Duration.ofMinutes(10));
    }
    consumer.close();

    assertThat(logged(WARN)).isEmpty();
    assertThat(logged(INFO).stream().filter(line -> line.startsWith("Topic")))
        .containsExactly(
            "Topic orders-2 is not filtered: dedup.topics does not match it",
            "Topic mail is not filtered: it has no dedup.unique.key",
            "Topic orders-1 is filtered by header:id, with action=drop",
            "Topic refunds is filtered by header:id, with action=count");
  }

  @Test
  void settingsThatMeetNoTopicWarnOnceAfterAWait() {
    TestConsumer consumer = consumer("dedup.topics=refunds", "dedup.topic.refunds.ttl=1d");
    filters(consumer, "orders");
    assertThat(logged(WARN)).isEmpty();

    letPass(Duration.ofMinutes(1));
    filters(consumer, "orders");
    assertThat(logged(WARN)).singleElement().asString().contains("No topic", "Consumed: orders.");

    letPass(Duration.ofMinutes(4));
    filters(consumer, "orders");
    assertThat(logged(WARN)).hasSize(2).last().asString().contains("dedup.topic.refunds.*");
    consumer.close();
    assertThat(logged(WARN)).hasSize(2);
  }

  @Test
  void aShortRunWarnsAtItsEndUnlessItReadNothing() {
    consumer("dedup.topics=refunds", "dedup.topic.refunds.ttl=1d").close();
    assertThat(logged(WARN)).isEmpty();

    TestConsumer consumer = consumer("dedup.topics=refunds", "dedup.topic.refunds.ttl=1d");
    filters(consumer, "orders");
    consumer.close();
    assertThat(logged(WARN)).hasSize(2);
  }

  @Test
  void consumersWithTheSameSettingsMayShareTheTopicsOut() {
    TestConsumer ofAudit = consumer("dedup.topics=orders", "dedup.topic.orders.ttl=1d");
    TestConsumer ofOrders = consumer("dedup.topics=orders", "dedup.topic.orders.ttl=1d");
    filters(ofAudit, "audit");
    filters(ofOrders, "orders");
    ofOrders.close();
    letPass(Duration.ofHours(1));
    filters(ofAudit, "audit");
    ofAudit.close();

    assertThat(logged(WARN)).isEmpty();
  }

  @Test
  void theSettingsOfATopicThatIsNotSelectedWarn() {
    filters(consumer("dedup.topics=refunds", "dedup.topic.orders.ttl=1d"), "orders");
    assertThat(logged(WARN)).singleElement().asString().contains("dedup.topics leaves it out");
  }

  @ParameterizedTest
  @CsvSource({"order_events, 0", "order.events, 0", "order-events, 1", "Order_Events, 1"})
  void aFlattenedNameFindsItsTopicAndWarnsIfItCouldBeAnothers(String topic, int warnings) {
    TestConsumer consumer =
        consumer("dedup.unique.key=record:key", "dedup.topic.order.events.unique.key=header:text");

    assertThat(filters(consumer, topic)).as("one key, two headers").isFalse();
    consumer.close();
    assertThat(logged(WARN))
        .hasSize(warnings)
        .allMatch(line -> line.contains("dedup.topic.order.events.*") && line.contains(topic));
  }

  @Test
  void aTopicGivesUpBorrowedSettingsWhenTheirOwnerComes() {
    TestConsumer consumer = consumer("dedup.topic.order.events.action=count");
    assertThat(filters(consumer, "order-events")).isFalse();
    assertThat(filters(consumer, "order.events")).isFalse();

    assertThat(filters(consumer, "order-events")).isTrue();
    assertThat(filters(consumer, "Order.Events")).isTrue();
    assertThat(logged(WARN)).hasSize(1);
  }

  @Test
  void aTopicsExactNameComesFirstAndIsNeverLent() {
    TestConsumer consumer =
        consumer(
            "dedup.topic.a.b.action=count",
            "dedup.topic.a_b.action=drop",
            "dedup.topic.a-b.ttl=1d",
            "dedup.topic.c_d.action=count");

    assertThat(Stream.of("a_b", "a-b", "c-d")).allMatch(topic -> filters(consumer, topic));
  }

  @ParameterizedTest
  @ValueSource(strings = {"false", " FALSE "})
  void enabledFalseTurnsTheInterceptorOffWhateverElseIsWrong(String off) {
    configuration.remove("dedup.unique.key");

    assertThat(filters(consumer("dedup.enabled=" + off, "dedup.ttl=soon"), "orders")).isFalse();
    assertThat(logged(INFO)).singleElement().asString().contains("dedup.enabled=false");
    assertThat(logged(WARN)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void enabledSwitchesTheTransform(boolean enabled) {
    try (Deduplicate<SinkRecord> transform = new Deduplicate<>()) {
      Map<String, String> given = Map.of("unique.key", "record:value", "enabled", "" + enabled);
      assertThat(transform.config().validate(given)).allMatch(v -> v.errorMessages().isEmpty());
      transform.configure(given);
      transform.apply(new SinkRecord("orders", 0, null, null, null, "a", 0));

      SinkRecord copy = new SinkRecord("orders", 0, null, null, null, "a", 1);
      assertThat(transform.apply(copy)).isSameAs(enabled ? null : copy);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dedup.cache.method=redis dedup.redis.uri=redis://127.0.0.1:1",
        "dedup.cache.method=kafka"
      })
  void aConsumerWithoutAGroupPassesThroughWhereANamespaceIsNeeded(String cache) {
    configuration.keySet().removeAll(List.of("group.id", "dedup.namespace"));

    assertThat(filters(consumer(cache.split(" ", -1)), "orders")).isFalse();
    assertThat(logged(WARN)).singleElement().asString().contains("group", "dedup.namespace");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '~',
      textBlock =
          """
          dedup."unique.key"=id       ! Remove the quotes
          dedup.unique.key="order.id" ! Remove the quotes
          dedup.action='count'        ! Remove the quotes
          dedup.enabled="false"       ! Remove the quotes
          dedup.action=${ACTION}      ! placeholder
          dedup.action=count # a test ! comment
          dedup.dedup.ttl=1h          ! prefix twice
          dedup.group.id=billing      ! Kafka's client
          dedup.colour=red            ! The settings are
          """)
  void aRefusalNamesTheCauseAndMakesNoUnrelatedGuess(String setting, String cause) {
    assertThatThrownBy(() -> consumer(setting))
        .hasMessageContaining(cause)
        .hasMessageNotContaining("Did you mean");
  }

  /** Each setting is {@code NAME=VALUE}. */
  @ParameterizedTest
  @CsvSource({
    "'io.kafkadedup.DedupInterceptor, com.acme.TenantFilter', true",
    "'com.acme.TenantFilter,io.kafkadedup.DedupInterceptor,', false",
    "'io.kafkadedup.DedupInterceptor,io.opentelemetry.kafka.TracingConsumerInterceptor', false"
  })
  void warnsOfAnInterceptorThatMayRemoveRecordsAfterOurs(String classes, boolean warns) {
    consumer("interceptor.classes=" + classes);

    assertThat(logged(Level.WARN))
        .hasSize(warns ? 1 : 0)
        .allMatch(
            line -> line.startsWith("Records can be lost if com.acme.TenantFilter removes any"));
  }

  private TestConsumer consumer(String... settings) {
    Map<String, Object> all = new HashMap<>(configuration);
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      all.put(parts[0], parts[1]);
    }
    open.add(new TestConsumer(runtime, all, clock::get));
    return open.get(open.size() - 1);
  }

  /** Whether the second of two records with one id is dropped. */
  private boolean filters(TestConsumer consumer, String topic) {
    String id = UUID.randomUUID().toString();
    offset += 2;
    String records = "%s@%s:0:%d %1$s@%2$s:0:%d".formatted(id, topic, offset, offset + 1);
    return !consumer.poll(records).equals(records);
  }

  private void letPass(Duration time) {
    clock.addAndGet(time.toMillis());
  }

  private List<String> logged(Level level) {
    return log.list.stream()
        .filter(event -> event.getLevel().equals(level))
        .map(ILoggingEvent::getFormattedMessage)
        .toList();
  }
}
