package io.kafkadedup.internal.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import org.apache.kafka.common.config.ConfigDef.ConfigKey;
import org.junit.jupiter.api.Test;

class ReferenceTableTest {
  private static final Path PAGE = Path.of("../docs/settings.md");
  private static final String HEAD = "| Setting | Default | Meaning |\n|---|---|---|\n";

  @Test
  void matchesTheDefinition() throws IOException {
    if (Boolean.getBoolean("updateDocs")) {
      Files.writeString(
          PAGE,
          Files.readString(PAGE)
              .replaceFirst("(?m)(^\\|.*\\n)+", Matcher.quoteReplacement(table())));
    }
    assertThat(Files.readString(PAGE))
        .as("To rewrite the table: mvn -pl interceptor test -Dtest=ReferenceTableTest -DupdateDocs")
        .contains("\n\n" + table() + "\n");
  }

  private static String table() {
    StringBuilder table = new StringBuilder(HEAD);
    for (ConfigKey key : DedupConfigDef.configDef().configKeys().values()) {
      boolean none = key.defaultValue == null || key.defaultValue.toString().equals("[]");
      table.append(
          "| `%s` | %s | %s |\n"
              .formatted(key.name, none ? "" : "`" + key.defaultValue + "`", key.documentation));
    }
    return table.toString();
  }
}
