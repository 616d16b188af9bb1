package io.kafkadedup;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.slf4j.LoggerFactory;

/** Gives a test a journal topic, on which each consumer is a process of its own, and their log. */
abstract class JournalFixture extends ConsumerFixture {
  private static final Logger LOG = (Logger) LoggerFactory.getLogger("io.kafkadedup");

  final SimulatedTopic topic = new SimulatedTopic(1, clock::get);
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();

  /** Of the consumer that was made last. */
  Client client;

  @Override
  Map<String, Object> cache() {
    client = topic.new Client();
    return client.settings();
  }

  @BeforeEach
  void listenToTheLog() {
    log.start();
    LOG.addAppender(log);
    LOG.setLevel(Level.INFO);
  }

  @AfterEach
  void stopListening() {
    LOG.detachAppender(log);
    LOG.setLevel(null);
  }

  List<String> lines(Level level) {
    return log.list.stream()
        .filter(event -> event.getLevel().equals(level))
        .map(ILoggingEvent::getFormattedMessage)
        .toList();
  }

  long bean(String type, String more, String attribute) throws JMException {
    ObjectName name = new ObjectName("io.kafkadedup:type=" + type + ",namespace=" + group + more);
    return (Long) ManagementFactory.getPlatformMBeanServer().getAttribute(name, attribute);
  }
}
