package io.kafkadedup.agent.commands.support;

/** The exit codes. Scripts depend on the numbers. */
public enum ExitCode {
  OK(0, "Done."),
  UNEXPECTED(1, "An unexpected failure."),
  USAGE(2, "A bad option or setting, or a file that cannot be read."),
  UNAVAILABLE(3, "Kafka or Redis did not answer, or refused."),
  NO_TOPIC(4, "The topic does not exist."),
  UNKNOWN_ID(5, "At least one of the ids is not remembered."),
  NOT_CONFIRMED(6, "forget --all was not confirmed, and changed nothing.");

  public final int code;
  public final String meaning;

  ExitCode(int code, String meaning) {
    this.code = code;
    this.meaning = meaning;
  }
}
