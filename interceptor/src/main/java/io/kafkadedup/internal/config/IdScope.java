package io.kafkadedup.internal.config;

import io.kafkadedup.internal.locate.Reach;

/** Within what ids are compared. */
public enum IdScope implements Reach {
  PARTITION,
  TOPIC,
  NAMESPACE;

  @Override
  public boolean byTopic() {
    return this != NAMESPACE;
  }

  @Override
  public boolean byPartition() {
    return this == PARTITION;
  }
}
