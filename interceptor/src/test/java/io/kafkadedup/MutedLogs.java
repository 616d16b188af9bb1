package io.kafkadedup;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import org.slf4j.LoggerFactory;

/** Turns the library's log off, for a test with thousands of restarts. */
final class MutedLogs implements AutoCloseable {
  private final Logger logger = (Logger) LoggerFactory.getLogger("io.kafkadedup");

  private final Logger rule = (Logger) LoggerFactory.getLogger("io.kafkadedup.internal.rule");

  /** A simulation that is traced with {@code -Dseed} still prints the rule's decisions. */
  MutedLogs() {
    logger.setLevel(Level.OFF);
    if (Integer.getInteger("seed") != null) {
      AppenderBase<ILoggingEvent> printer =
          new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
              System.out.println("      " + event.getFormattedMessage());
            }
          };
      printer.start();
      rule.addAppender(printer);
      rule.setLevel(Level.DEBUG);
    }
  }

  @Override
  public void close() {
    logger.setLevel(null);
    rule.setLevel(null);
    rule.detachAndStopAllAppenders();
  }
}
