package io.kafkadedup.it.locate;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Jars;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import javax.tools.ToolProvider;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocatorExampleIT {
  private static final String HEADING = "Your own locator";

  @Test
  void theManualsLocatorCompilesAndFindsIds(@TempDir Path directory) throws IOException {
    Page page = new Page("ids.md");
    Path source =
        Files.writeString(directory.resolve("InvoiceLocator.java"), page.code(HEADING, "java"));
    String classPath = Jars.classPath(Jars.thin(), Jars.of(ConsumerRecord.class));
    String[] arguments = {
      "--release", "11", "-cp", classPath, "-d", directory.toString(), source.toString()
    };
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();

    Map<String, Object> settings = new HashMap<>(page.settings(HEADING));
    settings.put("invoice.separator", ",");
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    Trial trial =
        new Trial()
            .delivers(null, "acme,1042,19.90")
            .delivers(null, "acme,1043,19.90")
            .drops(null, "acme,1042,20.00")
            .delivers(null, "acme,,1.00")
            .delivers(null, "acme,,1.00");
    try (var application = new URLClassLoader(new URL[] {directory.toUri().toURL()}, before)) {
      Thread.currentThread().setContextClassLoader(application);
      trial.check(settings);
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }
}
