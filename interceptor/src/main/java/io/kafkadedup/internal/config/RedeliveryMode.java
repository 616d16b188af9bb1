package io.kafkadedup.internal.config;

/** The values of {@code redelivery}: when a first copy that is read again counts as a duplicate. */
public enum RedeliveryMode {
  DELIVER,
  DROP_COMMITTED,
  DROP_PROCESSED,
  DROP
}
