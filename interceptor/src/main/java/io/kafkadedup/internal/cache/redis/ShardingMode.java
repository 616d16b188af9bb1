package io.kafkadedup.internal.cache.redis;

/** How a Redis spreads its keys, and so how many one script may hold. */
enum ShardingMode {
  NONE("is one server"),
  CLUSTER("is a Cluster"),
  BY_SLOT("refuses keys of several slots in one script"),
  BY_FIRST_KEY("is a proxy that sends a whole script to the server of its first key"),
  UNKNOWN("has not shown whether it is one server, as it refused a test write");

  /** Redis serves nobody else while a script runs. */
  private static final int MAX_KEYS_PER_CALL = 256;

  private final String predicate;

  ShardingMode(String predicate) {
    this.predicate = predicate;
  }

  int keysPerCall() {
    return this == NONE ? MAX_KEYS_PER_CALL : 1;
  }

  /** Completes a sentence about the server. */
  String describe() {
    return predicate
        + (this == NONE
            ? ": a poll sends up to about " + MAX_KEYS_PER_CALL + " keys a call"
            : ": a poll sends one key a call, in one round trip");
  }
}
