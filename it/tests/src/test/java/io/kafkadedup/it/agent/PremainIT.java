package io.kafkadedup.it.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.agent.apps.EarlierAgent;
import io.kafkadedup.it.support.Jars;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PremainIT {
  private static final int JAVA_8_CLASS_FILE = 52;

  @TempDir Path directory;

  @Test
  void java8CanLoadTheEntryPoint() throws IOException {
    try (JarFile jar = new JarFile(Jars.agent().toFile())) {
      String name = jar.getManifest().getMainAttributes().getValue("Premain-Class");
      byte[] code =
          jar.getInputStream(jar.getEntry(name.replace('.', '/') + ".class")).readAllBytes();

      assertThat(ByteBuffer.wrap(code).getInt(4)).isEqualTo(JAVA_8_CLASS_FILE);
    }
  }

  @Test
  void onJava8ItAsksFor11LoadsNothingMoreAndLetsTheApplicationRun() throws IOException {
    Path loaded = directory.resolve("loaded");

    Run run =
        afterAnotherAgent("claim-java-8")
            .option("-Xlog:class+load:file=" + loaded)
            .read(Orders.TOPIC)
            .assertHandled(Orders.ALL);

    assertThat(run.linesWith("[kafka-dedup]")).singleElement().asString().contains("Java 11");
    assertThat(Files.readAllLines(loaded))
        .filteredOn(line -> line.contains(" io.kafkadedup.agent."))
        .hasSize(1);
  }

  @Test
  void aKafkaThatAnotherAgentHasAlreadyLoadedIsHooked() throws IOException {
    afterAnotherAgent("load-kafka").read(Orders.TOPIC).assertHandled(Orders.ONE_PER_ID);
  }

  @Test
  void aDamagedAgentJarSaysSoAndLetsTheApplicationRun() throws IOException {
    Path damaged = directory.resolve("damaged.jar");
    try (JarFile jar = new JarFile(Jars.agent().toFile());
        JarOutputStream out =
            new JarOutputStream(Files.newOutputStream(damaged), jar.getManifest())) {
      for (JarEntry entry : jar.stream().filter(e -> e.getName().endsWith(".class")).toList()) {
        out.putNextEntry(new JarEntry(entry.getName()));
        jar.getInputStream(entry).transferTo(out);
      }
    }

    Run run = new Launch().option("-javaagent:" + damaged + "=" + Orders.BY_ID).read(Orders.TOPIC);

    assertThat(run.assertHandled(Orders.ALL).output()).contains("ERROR", "UNFILTERED");
  }

  private Launch afterAnotherAgent(String task) throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().putValue("Premain-Class", EarlierAgent.class.getName());
    Path jar = directory.resolve("earlier.jar");
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    return new Launch()
        .with(Launch.TEST_CLASSES)
        .option("-javaagent:" + jar + "=" + task)
        .agent(Orders.BY_ID);
  }
}
