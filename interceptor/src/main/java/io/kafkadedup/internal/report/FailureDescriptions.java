package io.kafkadedup.internal.report;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.UserText;

/** Describes an exception for a log, without the risk of quoting a secret or a record. */
public final class FailureDescriptions {
  private FailureDescriptions() {}

  /** Leaves out the message of an exception that is not ours, which may quote a secret or an id. */
  public static String describe(Throwable failure) {
    if (failure instanceof CacheFailure) {
      return UserText.printable(String.valueOf(failure.getMessage()));
    }
    StackTraceElement[] trace = failure.getStackTrace();
    Throwable cause = failure.getCause();
    return failure.getClass().getName()
        + (trace.length == 0 ? "" : " at " + trace[0])
        + (cause == null ? "" : ", caused by " + cause.getClass().getName());
  }
}
