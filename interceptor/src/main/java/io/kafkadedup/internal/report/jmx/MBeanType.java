package io.kafkadedup.internal.report.jmx;

/** The kinds of MBean, by the {@code type} key of their names. Released names never change. */
enum MBeanType {
  /** What one group's consumers in this JVM have found in one topic. */
  TOPIC("Topic"),
  /** The calls that one group's consumers in this JVM have made to their cache. */
  CACHE("Cache"),
  /** The contents of one namespace's cache in this JVM. */
  LOCAL_CACHE("LocalCache"),
  /** What one namespace's journal has done in this JVM. */
  JOURNAL("Journal"),
  /** How the calls of {@code Deduplicator.once} in one namespace have ended. */
  DEDUPLICATOR("Deduplicator");

  final String key;

  MBeanType(String key) {
    this.key = key;
  }
}
