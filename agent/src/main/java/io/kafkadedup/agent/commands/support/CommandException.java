package io.kafkadedup.agent.commands.support;

/** Ends a command with one line for the operator. */
public final class CommandException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public final ExitCode exitCode;

  public CommandException(ExitCode exitCode, String message) {
    super(message);
    this.exitCode = exitCode;
  }

  public static CommandException usage(String message) {
    return new CommandException(ExitCode.USAGE, message);
  }

  public static CommandException noUniqueKey(String topic) {
    return usage(
        "Missing setting unique.key: say where the ids of "
            + topic
            + " are, as in --unique-key order.id or --unique-key header:event-id");
  }
}
