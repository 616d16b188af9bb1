package io.kafkadedup.agent.commands;

import io.kafkadedup.internal.Fingerprint;
import java.util.ArrayList;
import java.util.List;

/** An id as the operator typed it. */
final class IdArgument {
  final String text;

  /** Alternatives of a key may read one text differently, as {@code id|lower(ref)} does. */
  final List<Fingerprint> fingerprints = new ArrayList<>();

  IdArgument(String text) {
    this.text = text;
  }

  void add(Fingerprint fingerprint) {
    if (!fingerprints.contains(fingerprint)) {
      fingerprints.add(fingerprint);
    }
  }
}
