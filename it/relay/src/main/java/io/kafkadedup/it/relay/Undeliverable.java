package io.kafkadedup.it.relay;

/** Why a message's call was not made. It quotes nothing from the message, so it can be logged. */
final class Undeliverable extends Exception {
  private static final long serialVersionUID = 1;

  final String reason;

  Undeliverable(String reason) {
    super(reason);
    this.reason = reason;
  }
}
