package io.kafkadedup.internal.locate;

import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.object.ObjectFinder;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Finds and digests the parts of a record's id. An id has one or more <i>alternatives</i>, each of
 * one or more <i>parts</i>: {@code tenant+order.id|header:event-id} has two alternatives, of two
 * parts and of one. {@link Fingerprinter} uses the first alternative whose parts are all found.
 */
interface IdPartLocator {
  int alternatives();

  int parts(int alternative);

  /**
   * Looks up one part and, if it is found, leaves its digest in the {@code ValueDigest} of {@code
   * finder}. The caller must ask for an alternative's parts in order. May throw anything that the
   * application's getters or locator throw.
   */
  LookupStatus find(ConsumerRecord<?, ?> record, int alternative, int part, ObjectFinder finder)
      throws ReflectiveOperationException;

  /** Like {@link #find}, for the text that an operator typed for this part on the command line. */
  default LookupStatus typed(String text, int alternative, int part, ObjectFinder finder)
      throws ReflectiveOperationException {
    return finder.id(text);
  }

  /** What a warning calls the part. */
  String name(int alternative, int part);

  /**
   * Says why {@link #find} returned {@code status} for this part. The text is logged, so it quotes
   * no value from the record.
   */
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
