package io.kafkadedup.agent.commands;

/** Ends a command with one line for the operator. */
final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;

  final ExitCode exit;

  CommandException(ExitCode exit, String message) {
    super(message);
    this.exit = exit;
  }

  static CommandException usage(String message) {
    return new CommandException(ExitCode.USAGE, message);
  }
}
