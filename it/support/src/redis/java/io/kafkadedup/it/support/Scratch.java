package io.kafkadedup.it.support;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary directory that is deleted on close. */
public final class Scratch implements AutoCloseable {
  private final Path path;

  public Scratch(String name) {
    try {
      path = Files.createTempDirectory("kafka-dedup-" + name);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() {
    delete(path.toFile());
  }

  private static void delete(File file) {
    File[] children = file.listFiles();
    for (File child : children == null ? new File[0] : children) {
      delete(child);
    }
    if (!file.delete()) {
      file.deleteOnExit();
    }
  }
}
