package io.kafkadedup.internal.once;

import io.kafkadedup.internal.CacheFailure;

/** The cache has failed every retry. The message is safe to log. */
public final class CacheUnavailableException extends Exception {
  private static final long serialVersionUID = 1;

  CacheUnavailableException(RuntimeException last) {
    super(last instanceof CacheFailure ? last.getMessage() : last.getClass().getName(), last);
  }
}
