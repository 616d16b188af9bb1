package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.object.ObjectFinder;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Says where a record's id may be, and digests its parts. */
interface IdPartLocator {
  int alternatives();

  int parts(int alternative);

  /**
   * Leaves one part's digest where {@code finder} leaves them. A record's parts are asked for in
   * order. May throw whatever users' code does.
   */
  LookupStatus find(ConsumerRecord<?, ?> record, int alternative, int part, ObjectFinder finder)
      throws ReflectiveOperationException;

  /** The same for the text that an operator typed for the part. */
  default LookupStatus typed(String text, int alternative, int part, ObjectFinder finder)
      throws ReflectiveOperationException {
    return finder.id(text);
  }

  /** What a warning calls the part. */
  String name(int alternative, int part);

  /** Why the part came to {@code finding}. It quotes nothing from the record. */
  default String explain(
      ConsumerRecord<?, ?> record,
      int alternative,
      int part,
      LookupStatus status,
      ObjectFinder finder)
      throws ReflectiveOperationException {
    return name(alternative, part) + " " + status.description();
  }
}
