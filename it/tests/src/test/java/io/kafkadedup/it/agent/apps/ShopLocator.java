package io.kafkadedup.it.agent.apps;

import io.kafkadedup.spi.IdLocator;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** A user's locator, which needs a package-private class of its application. */
public final class ShopLocator implements IdLocator {
  @Override
  public Object locate(ConsumerRecord<?, ?> record) {
    return Shops.of(record.value().toString());
  }

  static final class Shops {
    private Shops() {}

    static String of(String order) {
      return order.substring(order.indexOf("shop"));
    }
  }
}
