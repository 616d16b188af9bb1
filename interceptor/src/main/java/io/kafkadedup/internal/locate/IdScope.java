package io.kafkadedup.internal.locate;

/**
 * The values of {@code scope}: within what ids are compared. A fingerprint covers the namespace and
 * the id; for {@code TOPIC} also the topic and the unique.key; for {@code PARTITION} the partition
 * as well.
 */
public enum IdScope {
  PARTITION,
  TOPIC,
  NAMESPACE
}
