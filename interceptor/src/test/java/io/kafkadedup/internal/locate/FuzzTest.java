package io.kafkadedup.internal.locate;

import static io.kafkadedup.internal.locate.Ids.NONE;
import static io.kafkadedup.internal.locate.Ids.raw;
import static io.kafkadedup.internal.locate.Ids.utf8;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import io.kafkadedup.internal.locate.object.ObjectFinder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Seeded mutation of valid input: a little in every build, and much more under -Pfull. */
class FuzzTest {
  private static final int ROUNDS = RandomDocuments.rounds(10_000);
  private static final byte[] SIGNIFICANT_BYTES =
      raw("{}[]\":,\\`.+|u0189eE- \n\0\u0080\u00c1\u00ed\u00ef\u00ff");
  private static final ObjectMapper STRICT =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private final Random random = new Random(4);

  @Test
  void aKeyIsRefusedOrHasANormalFormThatParsesToItself() {
    List<String> seeds =
        List.of(
            "items[0].`a.b`+key:id",
            "header:ce_source+header:`x`|record:key+record:timestamp",
            "value:[1].é");
    int accepted = 0;
    for (int i = 0; i < ROUNDS; i++) {
      String text = new String(mutate(utf8(seeds.get(i % seeds.size()))), UTF_8);
      UniqueKey key;
      try {
        key = UniqueKey.parse(text);
      } catch (IllegalArgumentException e) {
        assertThat(e).as(text).hasMessageStartingWith("expected ");
        continue;
      }
      accepted++;
      assertThat(UniqueKey.parse(key.toString())).as(text).hasToString(key.toString());
    }
    assertThat(accepted).isBetween(ROUNDS / 20, ROUNDS - ROUNDS / 20);
  }

  @Test
  void damagedJsonThrowsNothingAndReadsAsATreeParserReadsIt() throws ReflectiveOperationException {
    RandomDocuments documents = new RandomDocuments(5);
    int compared = 0;
    for (int i = 0; i < ROUNDS; i++) {
      String json = documents.json(documents.document());
      byte[] bytes = mutate(utf8(i % 4 == 0 ? JsonForms.quote(json) : json));
      PathSegment[] path = UniqueKey.parse(documents.key()).alternatives()[0][0].path();
      boolean recursive = random.nextBoolean();
      String streamed = find(bytes, path, recursive);
      Object tree = tree(bytes);
      if (tree != null) {
        compared++;
        assertThat(streamed)
            .as(() -> new String(bytes, UTF_8))
            .isEqualTo(find(tree, path, recursive));
      }
    }
    assertThat(compared).isGreaterThan(ROUNDS / 50);
  }

  /** Bypasses {@link Fingerprinter}, which would swallow any exception. */
  private static String find(Object value, PathSegment[] path, boolean recursive)
      throws ReflectiveOperationException {
    ValueDigest digest = new ValueDigest();
    if (new ObjectFinder(digest).find(value, path, recursive) != LookupStatus.FOUND) {
      return NONE;
    }
    byte[] bytes = new byte[ValueDigest.BYTES];
    digest.writeTo(bytes, 0);
    return HexFormat.of().formatHex(bytes);
  }

  /** Null unless the bytes are valid JSON. Gson's tree keeps numbers as they were written. */
  private static Object tree(byte[] bytes) {
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      boolean valid = STRICT.readTree(text).isContainerNode();
      return valid ? com.google.gson.JsonParser.parseString(text) : null;
    } catch (IOException e) {
      return null;
    }
  }

  private byte[] mutate(byte[] original) {
    byte[] bytes = original;
    for (int mutations = 1 + random.nextInt(2); mutations > 0 && bytes.length > 0; mutations--) {
      int at = random.nextInt(bytes.length);
      ByteArrayOutputStream mutated = new ByteArrayOutputStream();
      mutated.write(bytes, 0, at);
      switch (random.nextInt(4)) {
        case 0 -> mutated.write(random.nextInt(256));
        case 1 -> mutated.write(bytes, at, Math.min(random.nextInt(9), bytes.length - at));
        case 2 -> mutated.write(SIGNIFICANT_BYTES[random.nextInt(SIGNIFICANT_BYTES.length)]);
        default -> at++;
      }
      int resume =
          random.nextInt(12) == 0 ? bytes.length : Math.min(bytes.length, at + random.nextInt(2));
      mutated.write(bytes, resume, bytes.length - resume);
      bytes = mutated.toByteArray();
    }
    return bytes;
  }
}
