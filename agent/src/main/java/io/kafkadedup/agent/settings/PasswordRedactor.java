package io.kafkadedup.agent.settings;

/** Hides passwords in text that quotes the user's settings, and escapes it for a log. */
public final class PasswordRedactor {
  private PasswordRedactor() {}

  /** Hides passwords, which a missing separator can put in any value, and control characters. */
  public static String redact(String text) {
    // The look-ahead spares messages that show the form of a URI.
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", "?")
        .replaceAll("//(?![\\[ ]).*@", "//[hidden]@")
        .replaceAll("(?i)(password=)\\S*", "$1[hidden]");
  }
}
