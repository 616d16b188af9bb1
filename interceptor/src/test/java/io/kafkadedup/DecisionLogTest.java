package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** DEBUG says why each epoch began and why each copy passed, and names no id. */
class DecisionLogTest extends ConsumerFixture {
  private static final Logger RULE =
      (Logger) LoggerFactory.getLogger("io.kafkadedup.internal.rule");

  private final ListAppender<ILoggingEvent> log = new ListAppender<>();

  @BeforeEach
  void listenToTheLog() {
    log.start();
    RULE.addAppender(log);
    RULE.setLevel(Level.DEBUG);
  }

  @AfterEach
  void stopListening() {
    RULE.detachAppender(log);
    RULE.setLevel(null);
  }

  @Test
  void logsEpochsAndTheCopiesThatPass() {
    TestConsumer consumer = consumer();
    consumer.commit(0);
    consumer.poll("k/secret@0 b@1 b@2");
    consumer.poll("b@1 k/secret@3");
    consumer.rebalance().poll("k/secret@9");

    assertThat(log.list)
        .extracting(ILoggingEvent::getFormattedMessage)
        .containsExactly(
            "Read epoch 1800000000000 of orders-0 begins at offset 0, because it is this consumer's first batch of the partition",
            "Read epoch 1800000000001 of orders-0 begins at offset 1, because the consumer has sought back",
            "orders-0@3 has the id of orders-0@0, and is delivered because the first copy was not committed before a restart, seek or rebalance",
            "Read epoch 1800000000002 of orders-0 begins at offset 9, because the consumer has rebalanced. Tombstones may have been missed",
            "orders-0@9 has the id of orders-0@3, and is delivered because the cache may have missed a tombstone since the first copy");
  }
}
