package io.kafkadedup.agent.commands.support;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/**
 * Reads {@code --class-path}. It is written like Java's class path, and may also name a Spring Boot
 * jar or war, whose classes and libraries lie where a plain class loader does not look.
 */
final class UserClassPath {
  private static final List<String> BOOT_DIRECTORIES = List.of("BOOT-INF/", "WEB-INF/");

  private UserClassPath() {}

  static URL[] parse(String classPath) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      for (File file : filesOf(entry)) {
        urls.add(file.toURI().toURL());
        if (file.isFile()) {
          addNested(file, urls);
        }
      }
    }
    return urls.toArray(new URL[0]);
  }

  private static List<File> filesOf(String entry) {
    if (entry.isEmpty()) {
      return List.of();
    } else if (new File(entry).exists()) {
      return List.of(new File(entry));
    }
    File[] jars =
        entry.endsWith("*")
            ? new File(entry.replaceFirst("\\*$", "."))
                .listFiles((directory, name) -> name.endsWith(".jar"))
            : null;
    if (jars == null) {
      throw CommandException.usage("--class-path names " + entry + ", which does not exist.");
    }
    return List.of(jars);
  }

  private static void addNested(File file, List<URL> urls) throws IOException {
    try (ZipFile jar = new ZipFile(file)) {
      List<? extends ZipEntry> entries = Collections.list(jar.entries());
      for (String directory : BOOT_DIRECTORIES) {
        if (entries.stream().anyMatch(entry -> entry.getName().startsWith(directory))) {
          String outer = file.toURI().toString().replace("!", "%21");
          urls.add(new URL("jar:" + outer + "!/" + directory + "classes/"));
        }
        for (ZipEntry entry : entries) {
          if (entry.getName().startsWith(directory + "lib") && entry.getName().endsWith(".jar")) {
            urls.add(extract(jar, entry));
          }
        }
      }
    } catch (ZipException e) {
      // Java passes over such a file too. If a class is missing for it, that is reported later.
      CommandOutput.printToStderr("--class-path names " + file + ", which is not a whole jar.");
    }
  }

  /** A class loader cannot read a jar in a jar, so it gets a copy that lasts until the JVM ends. */
  private static URL extract(ZipFile jar, ZipEntry entry) throws IOException {
    try (InputStream in = jar.getInputStream(entry)) {
      Path copy = Files.createTempFile("kafka-dedup-", ".jar");
      copy.toFile().deleteOnExit();
      try (OutputStream out = Files.newOutputStream(copy)) {
        in.transferTo(out);
      }
      return copy.toUri().toURL();
    } catch (ZipException e) {
      throw e;
    } catch (IOException e) {
      throw CommandException.usage(
          "Cannot copy the libraries of "
              + jar.getName()
              + " to a temporary file. Give java a writable directory with -Djava.io.tmpdir=DIR.");
    }
  }
}
