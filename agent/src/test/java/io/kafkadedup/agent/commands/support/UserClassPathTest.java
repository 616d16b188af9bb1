package io.kafkadedup.agent.commands.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UserClassPathTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "app.jar, BOOT-INF, ''",
    "my app!#.jar, BOOT-INF, '#!/bin/sh'",
    "app.war, WEB-INF, ''"
  })
  void findsTheClassesAndLibrariesInASpringBootJar(String name, String inside, String launchScript)
      throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.write(launchScript.getBytes(UTF_8));
    file.write(
        zip(
            Map.of(
                inside + "/classes/shop/own.txt", "own".getBytes(UTF_8),
                inside + "/lib/json.jar", zip(Map.of("json/lib.txt", "lib".getBytes(UTF_8))))));
    Path jar = Files.write(directory.resolve(name), file.toByteArray());

    try (URLClassLoader loader = new URLClassLoader(UserClassPath.parse(jar.toString()), null)) {
      assertThat(read(loader, "shop/own.txt")).isEqualTo("own");
      assertThat(read(loader, "json/lib.txt")).isEqualTo("lib");
    }
  }

  @Test
  void aFileThatIsNoJarDoesNotHideThePlainOneAfterIt() throws IOException {
    Path broken = Files.writeString(directory.resolve("broken.jar"), "<html>");
    Path plain =
        Files.write(directory.resolve("plain.jar"), zip(Map.of("a.txt", "a".getBytes(UTF_8))));

    try (URLClassLoader loader =
        new URLClassLoader(UserClassPath.parse(broken + File.pathSeparator + plain), null)) {
      assertThat(read(loader, "a.txt")).isEqualTo("a");
    }
  }

  private static String read(ClassLoader loader, String resource) throws IOException {
    try (InputStream in = loader.getResourceAsStream(resource)) {
      assertThat(in).as(resource).isNotNull();
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static byte[] zip(Map<String, byte[]> entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        zip.putNextEntry(new ZipEntry(entry.getKey()));
        zip.write(entry.getValue());
      }
    }
    return bytes.toByteArray();
  }
}
