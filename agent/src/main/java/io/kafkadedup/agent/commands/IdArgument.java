package io.kafkadedup.agent.commands;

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

  void add(long high, int low) {
    if (fingerprints.stream().noneMatch(known -> known.high == high && known.low == low)) {
      fingerprints.add(new Fingerprint(high, low));
    }
  }

  static final class Fingerprint {
    final long high;
    final int low;

    private Fingerprint(long high, int low) {
      this.high = high;
      this.low = low;
    }
  }
}
