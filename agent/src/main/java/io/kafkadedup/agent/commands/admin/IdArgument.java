package io.kafkadedup.agent.commands.admin;

import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.Fingerprint;
import java.util.List;
import java.util.Set;

/** An id as the operator typed it, and the fingerprints under which it may be stored. */
final class IdArgument {
  final String text;
  final Set<Fingerprint> fingerprints;

  IdArgument(String text, Set<Fingerprint> fingerprints) {
    this.text = text;
    this.fingerprints = fingerprints;
  }

  static List<Fingerprint> fingerprintsOf(List<IdArgument> ids) {
    return ids.stream().flatMap(id -> id.fingerprints.stream()).distinct().collect(toList());
  }
}
