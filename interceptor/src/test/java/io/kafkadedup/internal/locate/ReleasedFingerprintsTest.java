package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.*;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.released.ReleasedList;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/** Stored ids are found after an upgrade, except those that the changelog lists. */
class ReleasedFingerprintsTest {
  private static final List<String> LINES = new ReleasedList("fingerprints.txt").lines();

  @Test
  void aFingerprintIsThatOfRelease020UnlessItIsMarkedAsChanged() throws IOException {
    Map<String, Object> samples = ReleasedSamples.all();
    SoftAssertions softly = new SoftAssertions();
    for (String line : LINES) {
      String[] words = line.split(" ", -1);
      String released = words[2].equals("-") ? NONE : words[2];
      String present = read(words[1], samples.get(words[0]));
      if (words.length == 3) {
        softly.assertThat(present).as(line).isEqualTo(released);
      } else {
        softly.assertThat(present).as(line).isNotEqualTo(released);
      }
    }
    softly.assertAll();
    assertThat(LINES.stream().map(line -> line.split(" ", 2)[0]).distinct())
        .containsExactlyElementsOf(samples.keySet());
  }

  private static String read(String way, Object sample) {
    if (way.equals("tombstone")) {
      Fingerprinter keys = Fingerprinter.forSuppliedIds("group");
      return keys.locateTombstoneKey(sample) ? last(keys) : NONE;
    }
    return way.equals("once") ? supplied(sample) : fingerprint(way, record(sample, sample));
  }
}
