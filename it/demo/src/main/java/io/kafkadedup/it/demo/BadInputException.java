package io.kafkadedup.it.demo;

/** Tells the user what is wrong with the file or the key. */
final class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1;

  BadInputException(String message) {
    super(message.replaceAll("\\p{Cc}", "?"));
  }
}
