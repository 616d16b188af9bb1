package io.kafkadedup.agent.commands;

/** Ends a command with one line for the operator. */
final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1;

  final Exit exit;

  Failure(Exit exit, String message) {
    super(message);
    this.exit = exit;
  }

  static Failure usage(String message) {
    return new Failure(Exit.USAGE, message);
  }
}
