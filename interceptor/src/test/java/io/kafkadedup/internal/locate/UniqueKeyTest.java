package io.kafkadedup.internal.locate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UniqueKeyTest {

  @ParameterizedTest
  @CsvSource(
      delimiterString = "->",
      quoteCharacter = '~',
      textBlock =
          """
          order.id -> order.id
          value:order.id -> order.id
          VALUE: order.id -> order.id
          `order`.`id` -> order.id
          items[007].sku -> items[7].sku
          [0][1].id -> [0][1].id
          `a.b`.c -> `a.b`.c
          `a``b c` -> `a``b c`
          _id.$oid -> _id.`$oid`
          größe -> `größe`
          key -> key
          `key:id` -> `key:id`
          key:order.id -> key:order.id
          header:event-id -> header:event-id
          header:x.y:z -> header:`x.y:z`
          header:`a+b` -> header:`a+b`
          Record:Key + record:timestamp -> record:key+record:timestamp
          header:ce_source + header:ce_id | source+id -> header:ce_source+header:ce_id|source+id
          """)
  void hasOneNormalForm(String written, String normal) {
    assertThat(UniqueKey.parse(written)).hasToString(normal);
    assertThat(UniqueKey.parse(normal)).hasToString(normal);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        " ",
        "a.",
        ".a",
        "a..b",
        "a+",
        "|a",
        "a||b",
        "a[",
        "a[]",
        "a[-1]",
        "a[*]",
        "a[x]",
        "a[0]b",
        "a.[0]",
        "a[99999999999]",
        "`a",
        "``",
        "`a`b",
        "`a\nb`",
        "a b",
        "a,b",
        "*",
        "\"id\"",
        "$.id",
        "/order/id",
        "header:",
        "header:a,b",
        "headers:id",
        "key:",
        "record:",
        "record:offset",
        "record:key.id",
        "record:timestamp",
        "id|record:timestamp",
        "\uFEFFid",
        "record:timestamp+record:timestamp",
        "value:key:id"
      })
  void rejectsABadKeyWithThePositionAndTheAcceptedSyntax(String written) {
    assertThatThrownBy(() -> UniqueKey.parse(written))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("expected", "at character", "order.id", "header:NAME");
  }

  @Test
  void tellsHowManyPartsItsAlternativesHave() {
    assertThat(UniqueKey.parse("a+b+c|d|e+f+g").partCounts()).containsExactly(1, 3);
  }
}
