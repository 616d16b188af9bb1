package io.kafkadedup.internal.guard;

/**
 * Ends the consumer's thread, which was waiting for another caller's lease when it was told to
 * stop. It is an {@link Error} because frameworks hand an exception to the application's error
 * handler, which may give up on the record and commit past it.
 */
public final class WaitEndedError extends Error {
  private static final long serialVersionUID = 1;

  WaitEndedError() {
    super(
        "The consumer was stopped while it waited for another one to finish with a record's id."
            + " The record was not handled here, and is not committed. Nothing is lost",
        null,
        false,
        false);
  }
}
