package io.kafkadedup.internal.config;

/** What happens to a duplicate. */
public enum Action {
  DROP,
  TAG,
  COUNT
}
