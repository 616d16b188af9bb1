package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.fingerprint;
import static io.kafkadedup.internal.locate.Ids.fingerprinter;
import static io.kafkadedup.internal.locate.Ids.id;
import static io.kafkadedup.internal.locate.Ids.json;
import static io.kafkadedup.internal.locate.Ids.map;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.record;
import static io.kafkadedup.internal.locate.Ids.search;
import static io.kafkadedup.internal.locate.Ids.typed;
import static io.kafkadedup.internal.locate.Ids.utf8;
import static io.kafkadedup.internal.locate.Ids.why;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostileInputTest {
  private static final int LARGE = 50_000_000;

  private static final class Node {
    Object next;
  }

  @Test
  void aCycleIsNoId() {
    Node node = new Node();
    List<Object> list = new ArrayList<>(List.of("a", node));
    node.next = new Object[] {map("back", Optional.of(list))};
    assertThat(List.of(search("id", node), path("next", node), id(node.next))).containsOnly(NONE);
    assertThat(why("record:value", list)).contains("cyclic");
  }

  @Test
  void anObjectSharedAtEveryLevelIsReadOnce() {
    Object shared = "leaf";
    for (int level = 0; level < 200; level++) {
      shared = List.of(shared, shared);
    }
    assertThat(id(shared)).isNotEqualTo(NONE);
    assertThat(search("id", shared)).isEqualTo(NONE);
  }

  @Test
  void sharingDoesNotChangeAFingerprint() {
    List<Integer> large = IntStream.range(0, 1000).boxed().toList();
    assertThat(id(List.of(large, large))).isEqualTo(id(List.of(large, new ArrayList<>(large))));
  }

  @ParameterizedTest
  @CsvSource({"1000, true", "1001, false", "200000, false"})
  void nestingIsReadToAThousandLevels(int levels, boolean found) {
    Object maps = map("id", 7);
    for (int level = 1; level < levels; level++) {
      maps = map("a", maps);
    }
    String json = json("{'a':".repeat(levels - 1) + "{'id':7}" + "}".repeat(levels - 1));
    for (Object value : List.of(maps, json, utf8(json))) {
      assertThat(search("id", value)).isEqualTo(found ? typed("7") : NONE);
      assertThat(path("a", value).equals(NONE)).isEqualTo(!found);
    }
  }

  @Test
  void aSmallStackGivesNoIdAndNoError() throws InterruptedException {
    String json = "{\"id\":" + "[".repeat(999) + "1" + "]".repeat(999) + "}";
    List<String> results = new ArrayList<>();
    String usual = path("id", json);
    Thread thread = new Thread(null, () -> results.add(path("id", json)), "small", 1);
    thread.start();
    thread.join();
    assertThat(results).singleElement().isIn(NONE, usual);
  }

  @Test
  void aLargeValueIsNotCopied() {
    String filler = "x".repeat(LARGE);
    String json = json("{'text':'" + filler + "','id':7}");
    for (Object value : List.of(json, utf8(json))) {
      assertFoundWithoutACopy("id", value);
      assertFoundWithoutACopy("text", value);
      assertFoundWithoutACopy("record:value", value);
    }
    assertFoundWithoutACopy(
        "body.id", utf8(json("{'body':'{\\'text\\':\\'" + filler + "\\',\\'id\\':7}'}")));
  }

  @Test
  void aLargeValueInUtf16OrADirectBufferIsNotCopied() {
    String json = json("{'a':{'text':'" + "x".repeat(LARGE / 2) + "','id':7}}");
    assertFoundWithoutACopy("a.id", json.getBytes(UTF_16LE));
    assertFoundWithoutACopy(
        "a.id", ByteBuffer.allocateDirect(json.length()).put(utf8(json)).flip());
  }

  @Test
  void endlessBracketsAreGivenUpOnAtOnce() {
    assertThat(why("[1]", utf8("[".repeat(LARGE)))).contains("1000 levels");
  }

  @Test
  void aNameLongerThanJacksonsOwnLimitIsSkipped() {
    String json = json("{'" + "n".repeat(900_000) + "':1,'id':7}");
    assertThat(List.of(path("id", json), path("id", utf8(json)))).containsOnly(typed("7"));
  }

  @Test
  void namesChosenToCollideDoNotBreakLaterRecords() {
    StringBuilder hostile = new StringBuilder("{");
    for (int i = 0; i < 4096; i++) {
      // "Ab" and "BA" hash alike in Jackson's table of names, whatever its seed.
      String name = Integer.toBinaryString(4096 + i).replace("0", "Ab").replace("1", "BA");
      hostile.append('"').append(name).append("\":0,");
    }
    Fingerprinter fingerprinter = fingerprinter("id", false);
    for (int i = 0; i < 20; i++) {
      assertThat(fingerprint(fingerprinter, record(null, hostile + "\"id\":7}")))
          .isIn(NONE, typed("7"));
      assertThat(fingerprint(fingerprinter, record(null, json("{'new" + i + "':0,'id':8}"))))
          .isEqualTo(typed("8"));
    }
  }

  private static void assertFoundWithoutACopy(String key, Object value) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Fingerprinter fingerprinter = fingerprinter(key, false);
    long before = threads.getCurrentThreadAllocatedBytes();
    boolean found = fingerprinter.locate(record(null, value));
    long allocated = threads.getCurrentThreadAllocatedBytes() - before;
    assertThat(found).as(key).isTrue();
    assertThat(allocated).as(key).isLessThan(LARGE / 10);
  }
}
