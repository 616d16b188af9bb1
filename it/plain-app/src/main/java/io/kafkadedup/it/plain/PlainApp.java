package io.kafkadedup.it.plain;

import java.util.Properties;
import org.apache.kafka.common.serialization.StringDeserializer;

/**
 * Reads topics, and prints {@code record TOPIC PARTITION OFFSET VALUE} for each record that it
 * handles. It returns from {@code main}, so any thread left running keeps the JVM alive.
 *
 * <p>Each argument is {@code NAME=VALUE}: a setting of the consumer, or one of these:
 *
 * <ul>
 *   <li>{@code app.topics}: the topics, separated by commas. Required.
 *   <li>{@code app.follow=true}: keep reading, where it would stop at the topics' present end.
 *   <li>{@code app.fail.at=N}: fail once on the Nth record, print {@code failed} and seek back.
 *   <li>{@code app.stall.ms=N}: take so long over the first record. If a commit then fails, it
 *       prints {@code evicted} and reads on.
 *   <li>{@code app.close=false}: leave the consumer open at the end.
 * </ul>
 *
 * <p>Each argument {@code --} begins the settings of one more consumer, on top of those before the
 * first {@code --}. The consumers run one after another; each prints {@code started} first and
 * {@code done} last.
 */
public final class PlainApp {
  private PlainApp() {}

  public static void main(String[] arguments) {
    Properties common = new Properties();
    common.put("key.deserializer", StringDeserializer.class.getName());
    common.put("value.deserializer", StringDeserializer.class.getName());
    common.put("auto.offset.reset", "earliest");
    common.put("enable.auto.commit", "false");
    common.put("fetch.max.wait.ms", "50");
    Properties own = null;
    for (String argument : arguments) {
      int equals = argument.indexOf('=');
      if (argument.equals("--")) {
        if (own != null) {
          Reader.run(own);
        }
        own = (Properties) common.clone();
      } else if (equals > 0) {
        (own == null ? common : own)
            .put(argument.substring(0, equals), argument.substring(equals + 1));
      } else {
        throw new IllegalArgumentException("Expected NAME=VALUE: " + argument);
      }
    }
    Reader.run(own == null ? common : own);
  }
}
