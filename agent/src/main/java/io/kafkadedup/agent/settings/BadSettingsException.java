package io.kafkadedup.agent.settings;

/** Says to the user what is wrong with the settings. The message is one line, without passwords. */
public final class BadSettingsException extends RuntimeException {
  private static final long serialVersionUID = 1;

  BadSettingsException(String message) {
    super(PasswordRedactor.redact(message));
  }
}
