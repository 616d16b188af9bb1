package io.kafkadedup.it.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;

/** How an application ended, and what it printed. */
record Run(int exitCode, String output) {

  /** Checks that it ended well, having handled exactly these offsets in this order. */
  Run assertHandled(List<Long> offsets) {
    assertThat(exitCode).as(output).isZero();
    assertThat(offsets(output)).as(output).isEqualTo(offsets);
    return this;
  }

  List<String> linesWith(String text) {
    return output.lines().filter(line -> line.contains(text)).toList();
  }

  /** The part of each of the plain application's consumers. */
  List<Run> consumers() {
    return Stream.of(output.split("(?m)^started$")).skip(1).map(o -> new Run(exitCode, o)).toList();
  }

  static List<Long> offsets(String output) {
    return output
        .lines()
        .filter(line -> line.startsWith("record "))
        .map(line -> Long.valueOf(line.split(" ", 5)[3]))
        .toList();
  }
}
