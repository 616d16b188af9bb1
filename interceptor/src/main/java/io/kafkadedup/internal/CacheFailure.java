package io.kafkadedup.internal;

import org.jspecify.annotations.Nullable;

/** A failure of a cache whose cause is known. Its message is safe to log. */
public final class CacheFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String kind;

  /**
   * The kind is a short word such as {@code timeout}. It becomes the metric label {@code
   * error.type}.
   */
  public CacheFailure(String kind, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  /** The kind of any failure of a cache. */
  public static String kindOf(Throwable failure) {
    return failure instanceof CacheFailure
        ? ((CacheFailure) failure).kind
        : failure.getClass().getName();
  }
}
