package io.kafkadedup;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;

/**
 * An earlier release, compiled from the repository's history. It shares only the SPI with this one.
 */
final class ReleaseClassLoader extends URLClassLoader {
  static final String V0_1_0 = "a101f0a";
  static final String V0_2_0 = "930caa9";

  private ReleaseClassLoader(Path classes) throws IOException {
    super(new URL[] {classes.toUri().toURL()}, ReleaseClassLoader.class.getClassLoader());
  }

  static ReleaseClassLoader build(String commit, Path directory)
      throws IOException, InterruptedException {
    Path tar = directory.resolve("sources.tar");
    run(Path.of(".."), "git", "archive", "-o", tar.toString(), commit, "interceptor/src/main/java");
    run(directory, "tar", "xf", tar.toString());
    Path classes = Files.createDirectory(directory.resolve("classes"));
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", classes.toString()));
    try (Stream<Path> files = Files.walk(directory)) {
      files.map(Path::toString).filter(name -> name.endsWith(".java")).forEach(arguments::add);
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .isZero();
    return new ReleaseClassLoader(classes);
  }

  private static void run(Path in, String... command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).directory(in.toFile()).start();
    assertThat(process.waitFor()).as("%s, which needs the git history", command[0]).isZero();
  }

  @SuppressWarnings("unchecked")
  TestConsumer consumer(Map<String, ?> settings, LongSupplier clock) {
    try {
      var constructor =
          loadClass(DedupInterceptor.class.getName()).getDeclaredConstructor(LongSupplier.class);
      constructor.setAccessible(true);
      return new TestConsumer(
          (ConsumerInterceptor<String, String>) constructor.newInstance(clock),
          SimulatedTopic.forRelease020(settings, this));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (name.startsWith("io.kafkadedup.spi.")
        || findResource(name.replace('.', '/') + ".class") == null) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    return loaded == null ? findClass(name) : loaded;
  }
}
