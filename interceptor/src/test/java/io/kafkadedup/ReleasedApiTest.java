package io.kafkadedup;

import io.kafkadedup.released.ReleasedList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class ReleasedApiTest {
  private static final ReleasedList MEMBERS = new ReleasedList("members.txt");

  @Test
  void theListedTypesHaveExactlyTheListedMembers() throws ClassNotFoundException {
    List<String> listed = MEMBERS.lines();
    Set<String> present = new TreeSet<>();
    for (String name : listed.stream().map(line -> line.split(" ", 2)[0]).distinct().toList()) {
      present.addAll(PublicMembers.of(Class.forName(name)));
    }

    MEMBERS.assertMatches(listed, present);
  }
}
