package io.kafkadedup.internal.rule;

/** Why a record whose id was already stored is delivered or dropped. */
enum Reason {
  OWN_CLAIM(
      Verdict.FIRST_COPY, "it found its own claim, because the call to the cache was retried"),
  REDELIVERY(Verdict.REDELIVER, "it is the first copy, read again"),
  DROPPED_REDELIVERY(
      Verdict.DROP_REDELIVERY, "it is the first copy, and the setting redelivery drops it"),

  SAME_EPOCH(Verdict.DROP, "this read epoch has delivered the first copy"),
  FIRST_COPY_DONE(Verdict.DROP, "the first copy was delivered and committed"),
  OTHER_PARTITION(Verdict.DROP, "the first copy is delivered from another partition"),
  OTHER_GROUP(Verdict.DROP, "another group of the namespace was given the first copy"),

  OTHER_CLUSTER(Verdict.REPLACE, "the first copy is on another Kafka cluster"),
  OUTSIDE_WINDOW(Verdict.REPLACE, "its timestamp is outside the window of the first copy's"),
  AFTER_TOMBSTONE(Verdict.REPLACE, "its record key has had a tombstone since the first copy"),
  AFTER_PASSED_COPY(
      Verdict.REPLACE, "another copy with its record key has passed since the first copy"),
  TOMBSTONES_UNKNOWN(Verdict.REPLACE, "the cache may have missed a tombstone since the first copy"),
  FIRST_COPY_LATER(Verdict.REPLACE, "the first copy is later in the partition"),
  FIRST_COPY_NOT_DONE(
      Verdict.REPLACE, "the first copy was not committed before a restart, seek or rebalance"),
  REPLAY(Verdict.REPLACE, "the group has rewound, and has not met the first copy again"),
  OTHER_LOCAL_CACHE(
      Verdict.REPLACE,
      "the first copy is uncommitted in a partition that another process may have by now");

  enum Verdict {
    FIRST_COPY,
    REDELIVER,
    DROP_REDELIVERY,
    DROP,
    /** The record is delivered, and is its id's first copy from now on. */
    REPLACE
  }

  final Verdict verdict;

  /** Completes "because" in a log line. */
  final String text;

  Reason(Verdict verdict, String text) {
    this.verdict = verdict;
    this.text = text;
  }
}
