package io.kafkadedup.internal.rule;

/** Where a first copy is. */
public final class Position {
  private final Origin origin;
  private final long offset;

  public Position(Origin origin, long offset) {
    this.origin = origin;
    this.offset = offset;
  }

  public Origin origin() {
    return origin;
  }

  public long offset() {
    return offset;
  }

  /** {@code TOPIC-PARTITION@OFFSET}, as the tag header holds it. */
  @Override
  public String toString() {
    return origin.topic() + "-" + origin.partition() + "@" + offset;
  }
}
