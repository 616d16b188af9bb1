package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.object.ObjectFinder;
import io.kafkadedup.spi.IdLocator;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Adapts the application's {@link IdLocator}, from {@code locator.class}. Whatever that returns is
 * an id with one alternative and one part.
 */
final class UserLocator implements IdPartLocator {
  private final IdLocator locator;

  UserLocator(IdLocator locator) {
    this.locator = locator;
  }

  @Override
  public int alternatives() {
    return 1;
  }

  @Override
  public int parts(int alternative) {
    return 1;
  }

  @Override
  public LookupStatus find(
      ConsumerRecord<?, ?> record, int alternative, int part, ObjectFinder finder)
      throws ReflectiveOperationException {
    return finder.id(locator.locate(record));
  }

  @Override
  public String name(int alternative, int part) {
    return "the id from " + locator.getClass().getName();
  }
}
