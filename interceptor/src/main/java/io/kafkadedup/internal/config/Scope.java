package io.kafkadedup.internal.config;

/** Within what ids are compared. */
public enum Scope {
  PARTITION,
  TOPIC,
  NAMESPACE
}
