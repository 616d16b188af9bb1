package io.kafkadedup.agent.commands;

/** Ends a command with one line for the operator. */
final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;

  final ExitCode exitCode;

  CommandException(ExitCode exitCode, String message) {
    super(message);
    this.exitCode = exitCode;
  }

  static CommandException usage(String message) {
    return new CommandException(ExitCode.USAGE, message);
  }
}
