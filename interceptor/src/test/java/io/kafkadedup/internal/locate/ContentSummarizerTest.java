package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.*;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import io.kafkadedup.internal.locate.ContentSummarizer.ValueFields;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ContentSummarizerTest {
  private final ContentSummarizer summarizer = new ContentSummarizer();

  @Test
  void aRandomDocumentEqualsItselfInAnotherLayoutAndNotWithOneMoreField() throws IOException {
    RandomDocuments documents = new RandomDocuments(3);
    ObjectMapper plain = new ObjectMapper();
    ObjectMapper sorted =
        new ObjectMapper()
            .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
            .enable(SerializationFeature.INDENT_OUTPUT);
    for (int i = 0; i < RandomDocuments.rounds(500); i++) {
      Object body = documents.value(2);
      String text = plain.writeValueAsString(map("body", body));
      ContentSummary first = read(text).summary();

      assertThat(read(sorted.writeValueAsBytes(map("body", body))).differencesFrom(first))
          .as(text)
          .isEmpty();
      assertThat(read(plain.writeValueAsString(map("body", body, "n", 1))).differencesFrom(first))
          .as(text)
          .containsExactly("n");
    }
  }

  @Test
  void aSummaryStaysSmallHoweverWideOrDeepTheValue() {
    String wide =
        IntStream.range(0, 20_000)
            .mapToObj(i -> "\"f" + i + "\":1")
            .collect(Collectors.joining(",", "{", "}"));
    String deep = "[".repeat(100_000);

    assertThat(read(wide).summary().pathHashes).hasSize(ContentSummary.MAX_FIELDS);
    assertThat(read(wide).summary().isExact()).isFalse();
    assertThat(read(deep).summary().isExact()).isFalse();
    assertThat(read(wide).cost()).isGreaterThan(wide.length());
  }

  private ValueFields read(Object value) {
    return summarizer.read(record(null, value), IgnoredFields.NONE);
  }
}
