package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The library's packages use each other in one direction only. */
class ImportsTest {
  /** Each may use those after it. */
  private static final List<String> ORDER =
      Stream.of(
              ".connect",
              ".spring",
              "",
              ".internal.facade",
              ".internal.spring",
              ".internal.wiring",
              ".internal.guard",
              ".internal.pipeline",
              ".internal.once",
              ".internal.hint",
              ".internal.report.jmx",
              ".internal.report.log",
              ".internal.report.micrometer",
              ".internal.report.otel",
              ".internal.report.metrics",
              ".internal.report",
              ".internal.cache.journal",
              ".internal.cache.redis",
              ".internal.cache.compact",
              ".internal.cache",
              ".internal.event",
              ".internal.batch",
              ".internal.rule",
              ".internal.config",
              ".internal.locate",
              ".internal.locate.object",
              ".internal.locate.json",
              ".internal.locate.id",
              ".internal",
              ".spi")
          .map(name -> "io.kafkadedup" + name)
          .toList();

  private static final Path SOURCES = Path.of("src/main/java");
  private static final Pattern USE =
      Pattern.compile("(?m)^[^\"*\n]*?(io\\.kafkadedup[.a-z]*)\\.[A-Z]");

  @Test
  void noPackageUsesOneAboveIt() throws IOException {
    List<String> upward = new ArrayList<>();
    int uses = 0;
    try (Stream<Path> files = Files.walk(SOURCES)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String user = SOURCES.relativize(file.getParent()).toString().replaceAll("[/\\\\]", ".");
        assertThat(ORDER).contains(user);
        for (Matcher use = USE.matcher(Files.readString(file)); use.find(); uses++) {
          if (ORDER.indexOf(use.group(1)) < ORDER.indexOf(user)) {
            upward.add(file.getFileName() + " uses " + use.group(1));
          }
        }
      }
    }
    assertThat(upward).isEmpty();
    assertThat(uses).isGreaterThan(100);
  }
}
