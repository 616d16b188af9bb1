package io.kafkadedup.internal.config;

/** What happens to a duplicate. */
public enum DuplicateAction {
  DROP,
  TAG,
  COUNT
}
