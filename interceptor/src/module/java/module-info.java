/**
 * Removes duplicate records from any Java Kafka consumer.
 *
 * <p>Only the libraries that every user needs are named here; {@code ModulePathSupport} sees to the
 * optional ones. The module is open because JMX and Kafka reach into it by reflection.
 */
open module io.kafkadedup {
  requires transitive kafka.clients;
  requires com.dynatrace.hash4j;
  requires com.fasterxml.jackson.core;
  requires com.github.benmanes.caffeine;
  requires java.management;
  requires org.slf4j;

  exports io.kafkadedup;
  exports io.kafkadedup.connect;
  exports io.kafkadedup.spi;
  exports io.kafkadedup.spring;

  provides java.util.spi.ToolProvider with
      io.kafkadedup.internal.config.ModulePathSupport;
}
