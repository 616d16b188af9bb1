package io.kafkadedup.internal.rule;

/** What a record on a selected topic turned out to be. All but a duplicate are delivered. */
public enum RecordOutcome {
  UNIQUE,
  DUPLICATE,
  REDELIVERED,
  NO_ID,
  BYPASSED,
  UNCHECKED
}
