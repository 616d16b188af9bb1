package io.kafkadedup.agent.boot;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a jar in place, from a range of bytes in the agent's jar file. The JDK can read a jar
 * inside a jar only from start to end, which is too slow, or from a temporary file, which a
 * read-only container does not allow.
 */
final class NestedJar {
  // Sizes of the zip format's records, and offsets of their fields.
  private static final int END_SIZE = 22;
  private static final int END_SIGNATURE = 0x06054b50;
  private static final int END_DIRECTORY_SIZE = 12;
  private static final int END_DIRECTORY_START = 16;
  private static final int ENTRY_SIZE = 46;
  private static final int ENTRY_METHOD = 10;
  private static final int ENTRY_PACKED_SIZE = 20;
  private static final int ENTRY_NAME_SIZE = 28;
  private static final int ENTRY_EXTRA_SIZE = 30;
  private static final int ENTRY_COMMENT_SIZE = 32;
  private static final int ENTRY_HEADER_START = 42;
  private static final int HEADER_SIZE = 30;
  private static final int HEADER_NAME_SIZE = 26;
  private static final int HEADER_EXTRA_SIZE = 28;

  /** Not a channel, which one interrupted thread would close for all. */
  private final RandomAccessFile file;

  private final String name;
  private final long start;
  private final ByteBuffer directory;
  private final Map<String, Integer> entries;

  @GuardedBy("this")
  private @Nullable Manifest manifest;

  private NestedJar(RandomAccessFile file, String name, long start, long length)
      throws IOException {
    this.file = file;
    this.name = name;
    this.start = start;
    ByteBuffer end = fields(bytes(length - END_SIZE, END_SIZE));
    if (end.getInt(0) != END_SIGNATURE) {
      throw new ZipException(name + " is damaged, or was repacked with compression or a comment");
    }
    byte[] listing = bytes(end.getInt(END_DIRECTORY_START), end.getInt(END_DIRECTORY_SIZE));
    directory = fields(listing);
    entries = new HashMap<>(directory.limit() / ENTRY_SIZE);
    for (int at = 0; at < directory.limit(); ) {
      int nameSize = directory.getChar(at + ENTRY_NAME_SIZE);
      entries.put(new String(listing, at + ENTRY_SIZE, nameSize, UTF_8), at);
      int rest =
          directory.getChar(at + ENTRY_EXTRA_SIZE) + directory.getChar(at + ENTRY_COMMENT_SIZE);
      at += ENTRY_SIZE + nameSize + rest;
    }
  }

  static NestedJar open(File jar) throws IOException {
    return new NestedJar(new RandomAccessFile(jar, "r"), jar.getName(), 0, jar.length());
  }

  /** The jars that are stored, uncompressed, in one of this jar's directories. */
  List<NestedJar> nested(String prefix) throws IOException {
    List<NestedJar> jars = new ArrayList<>();
    for (String path : new TreeSet<>(entries.keySet())) {
      if (path.startsWith(prefix) && path.endsWith(".jar")) {
        int entry = entry(path);
        long length = directory.getInt(entry + ENTRY_PACKED_SIZE);
        jars.add(new NestedJar(file, path, start + contentStart(entry), length));
      }
    }
    return jars;
  }

  String name() {
    return name;
  }

  boolean has(String path) {
    return entries.containsKey(path);
  }

  byte[] read(String path) throws IOException {
    int entry = entry(path);
    byte[] packed = bytes(contentStart(entry), directory.getInt(entry + ENTRY_PACKED_SIZE));
    if (directory.getChar(entry + ENTRY_METHOD) == ZipEntry.STORED) {
      return packed;
    }
    Inflater inflater = new Inflater(true);
    try {
      return new InflaterInputStream(new ByteArrayInputStream(packed), inflater, 8192)
          .readAllBytes();
    } finally {
      inflater.end();
    }
  }

  synchronized @Nullable String version() throws IOException {
    if (manifest == null) {
      manifest = new Manifest();
      if (has(JarFile.MANIFEST_NAME)) {
        manifest.read(new ByteArrayInputStream(read(JarFile.MANIFEST_NAME)));
      }
    }
    return manifest.getMainAttributes().getValue("Implementation-Version");
  }

  private int entry(String path) throws ZipException {
    Integer entry = entries.get(path);
    if (entry == null) {
      throw new ZipException(name + " has no " + path);
    }
    return entry;
  }

  private long contentStart(int entry) throws IOException {
    long at = directory.getInt(entry + ENTRY_HEADER_START);
    ByteBuffer header = fields(bytes(at, HEADER_SIZE));
    return at + HEADER_SIZE + header.getChar(HEADER_NAME_SIZE) + header.getChar(HEADER_EXTRA_SIZE);
  }

  private byte[] bytes(long at, int length) throws IOException {
    byte[] bytes = new byte[length];
    synchronized (file) {
      file.seek(start + at);
      file.readFully(bytes);
    }
    return bytes;
  }

  private static ByteBuffer fields(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
