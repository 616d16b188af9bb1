package io.kafkadedup.internal.config;

/** The values of {@code action}: what happens to a duplicate. */
public enum DuplicateAction {
  DROP,
  TAG,
  COUNT
}
