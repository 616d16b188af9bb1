package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheExampleTest extends ConsumerFixture {

  @Test
  void theCacheInTheManualCompilesAndWorks(@TempDir Path directory) throws Exception {
    String page = Files.readString(Path.of("../docs/caches.md"));
    int start = page.indexOf("package com.example;");
    Path source = directory.resolve("MapCache.java");
    Files.writeString(source, page.substring(start, page.indexOf("```", start)));
    String[] arguments = {"-proc:none", "-d", directory.toString(), source.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();

    try (URLClassLoader loader = new URLClassLoader(new URL[] {directory.toUri().toURL()})) {
      Map<String, Object> settings = settings();
      settings.put("dedup.cache.method", loader.loadClass("com.example.MapCache"));
      assertThat(consumer(settings).poll("a@0 a@1")).isEqualTo("a@0");
      assertThat(consumer(settings).poll("a@0 a@1 b@2")).isEqualTo("a@0 b@2");
    }
  }
}
