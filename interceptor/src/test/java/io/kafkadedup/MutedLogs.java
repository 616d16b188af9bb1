package io.kafkadedup;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import org.slf4j.LoggerFactory;

/** Turns the library's log off, for a test with thousands of restarts. */
final class MutedLogs implements AutoCloseable {
  private final Logger logger = (Logger) LoggerFactory.getLogger("io.kafkadedup");

  MutedLogs() {
    logger.setLevel(Level.OFF);
  }

  @Override
  public void close() {
    logger.setLevel(null);
  }
}
