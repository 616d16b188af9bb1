package io.kafkadedup.it.demo;

import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;

/** What one run of the application came to. */
record Reading(String name, long sent, long delivered, long dropped, long lost, long repeated) {

  /** Counts from the indexes, in the input, of the records that the application handled. */
  static Reading count(String name, Input input, List<Integer> handled) {
    int sent = input.values().size();
    long wanted = IntStream.range(0, sent).mapToObj(input::identity).distinct().count();
    long got = handled.stream().map(input::identity).distinct().count();
    int dropped = sent - new HashSet<>(handled).size();
    return new Reading(name, sent, handled.size(), dropped, wanted - got, handled.size() - got);
  }
}
