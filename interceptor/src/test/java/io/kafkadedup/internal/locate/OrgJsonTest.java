package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Deserialized.orgJson;
import static io.kafkadedup.internal.locate.Ids.*;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class OrgJsonTest {
  @Test
  void aPathLeadsThroughObjectsAndArrays() {
    Object value = orgJson("{'order':{'lines':[{'id':7}]}}");

    assertThat(path("order.lines[0].id", value)).isEqualTo(typed("7"));
    assertThat(search("id", value)).isEqualTo(typed("7"));
    assertThat(path("[1]", orgJson("[6,7]"))).isEqualTo(typed("7"));
  }

  @Test
  void ignoredFieldsAreLeftOutOfItsContent() {
    String ignored = "sentAt, items[*].ts";

    assertThat(content(ignored, orgJson("{'sentAt':1,'items':[{'n':1,'ts':1}]}")))
        .isEqualTo(content(ignored, orgJson("{'sentAt':2,'items':[{'n':1,'ts':2}]}")))
        .isNotIn(NONE, content(ignored, orgJson("{'sentAt':1,'items':[{'n':2,'ts':1}]}")));
  }
}
