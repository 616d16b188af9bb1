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

  static CommandException noUniqueKey(String topic) {
    return usage(
        "Missing setting unique.key: say where the ids of "
            + topic
            + " are, as in --unique-key order.id or --unique-key header:event-id");
  }
}
