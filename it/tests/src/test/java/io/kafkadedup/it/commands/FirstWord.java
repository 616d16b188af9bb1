package io.kafkadedup.it.commands;

import io.kafkadedup.spi.IdLocator;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A user's locator, which needs the value as text. */
public final class FirstWord implements IdLocator {
  @Override
  public Object locate(ConsumerRecord<?, ?> record) {
    return ((String) record.value()).split(" ", -1)[0];
  }
}
