package io.kafkadedup.agent.commands;

/** An id as the operator typed it, with its fingerprint. */
final class TypedId {
  final String text;
  final long high;
  final int low;

  TypedId(String text, long high, int low) {
    this.text = text;
    this.high = high;
    this.low = low;
  }
}
