package io.kafkadedup.agent.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PropertiesFileTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16LE, false",
    "UTF-16LE, true",
    "UTF-16BE, false",
    "UTF-16BE, true"
  })
  void readsLikeACleanFileHoweverItWasSaved(String charset, boolean mark) throws IOException {
    String text = "topics = a|\\ \r\n  b \t\r\n\r\n# größe\r\nunique.key=größe\u00A0";

    assertThat(read(((mark ? "\uFEFF" : "") + text).getBytes(Charset.forName(charset))))
        .isEqualTo(Map.of("topics", "a|b", "unique.key", "größe"));
  }

  @ParameterizedTest
  @CsvSource({
    "a-\\d+\\.eu, a-\\d+\\.eu",
    "a-\\\\d+, a-\\d+",
    "redis\\://host, redis://host",
    "\\u00e9\\user, é\\user"
  })
  void keepsABackslashThatEscapesNothing(String written, String meant) throws IOException {
    assertThat(read(("x=" + written).getBytes(UTF_8))).containsEntry("x", meant);
  }

  @Test
  void aCodePageIsIgnoredInACommentAndRefusedInAValue() throws IOException {
    assertThat(read("# größe\nttl=5m".getBytes(ISO_8859_1))).containsOnlyKeys("ttl");
    assertThatThrownBy(() -> read("unique.key=größe".getBytes(ISO_8859_1)))
        .hasMessageContainingAll("unique.key", "UTF-8");
  }

  @Test
  void refusesAFileThatIsNotText() {
    assertThatThrownBy(() -> read(new byte[] {'P', 'K', 3, 4, 0, 0}))
        .hasMessageContaining("not a properties file");
  }

  @Test
  void namesAFileThatItCannotRead() {
    assertThatThrownBy(() -> PropertiesFile.read(directory.toString()))
        .isInstanceOf(BadSettingsException.class)
        .hasMessageContaining(directory.toString());
  }

  private Map<String, String> read(byte[] content) throws IOException {
    return PropertiesFile.read(Files.write(directory.resolve("settings"), content).toString());
  }
}
