package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.content;
import static io.kafkadedup.internal.locate.Ids.json;
import static io.kafkadedup.internal.locate.Ids.path;
import static io.kafkadedup.internal.locate.Ids.typed;
import static io.kafkadedup.internal.locate.Ids.utf8;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RegistryFramingTest {
  private static final String DOCUMENT = json("{'a':{'id':1},'id':2}");

  private final Random random = new Random(9);

  @Test
  void findsJsonBehindGluesPrefixWhateverTheSchemasUuid() {
    for (int i = 0; i < RandomDocuments.rounds(200); i++) {
      assertFound(start(3).put((byte) 0).putLong(random.nextLong()).putLong(random.nextLong()));
    }
  }

  @Test
  void findsJsonBehindAnIntOrALong() {
    for (int i = 1; i < RandomDocuments.rounds(200); i++) {
      int id = i < 130 ? i : 1 + random.nextInt(1_000_000);
      assertFound(start(0).putInt(id));
      assertFound(start(0).putLong(id));
    }
  }

  @Test
  void findsJsonBehindConfluentsSchemaGuid() {
    for (int i = 0; i < RandomDocuments.rounds(200); i++) {
      for (Object value : framed(start(1).putLong(random.nextLong()).putLong(random.nextLong()))) {
        assertThat(path("id", value)).isEqualTo(typed("2"));
        // The UUID may be the event's own id, so it counts as content.
        assertThat(content("", value)).isNotIn(NONE, content("", DOCUMENT));
      }
    }
  }

  @Test
  void takesNoOtherBytesForAPrefix() {
    byte[] compressed = start(3).put((byte) 5).put(new byte[16]).put(utf8(DOCUMENT)).array();
    byte[] avroWithJsonInside = start(0).putInt(7).putInt(1).put(utf8(DOCUMENT)).array();
    assertThat(List.of(path("id", compressed), path("id", avroWithJsonInside))).containsOnly(NONE);
  }

  private static ByteBuffer start(int first) {
    return ByteBuffer.allocate(100).put((byte) first);
  }

  /** The document behind the prefix, as bytes and as text. */
  private static List<Object> framed(ByteBuffer prefix) {
    ByteBuffer bytes = prefix.put(utf8(DOCUMENT)).flip();
    return List.of(bytes, UTF_8.decode(bytes.duplicate()).toString());
  }

  private static void assertFound(ByteBuffer prefix) {
    for (Object value : framed(prefix)) {
      assertThat(path("id", value)).isEqualTo(typed("2"));
      assertThat(content("", value)).isEqualTo(content("", DOCUMENT));
    }
  }
}
