package io.kafkadedup.it.demo;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Reads the lines of a user's file, however an editor saved it. */
final class JsonLines {
  /** A little less than a broker takes by default. */
  private static final int LONGEST_LINE = 1_000_000;

  private JsonLines() {}

  /** The lines that are not blank; at least one. */
  static List<String> read(String path) {
    List<String> records = new ArrayList<>();
    int number = 0;
    for (String line : text(path).lines().toList()) {
      number++;
      // Files that were joined have a byte-order mark at each seam, and from DOS a Ctrl-Z.
      String record = line.replaceFirst("^[\\uFEFF\\x1A\\h]+", "").strip();
      if (record.getBytes(UTF_8).length > LONGEST_LINE) {
        throw new BadInputException(
            "line %d of %s is longer than Kafka's limit of 1 MB.".formatted(number, path));
      } else if (!record.isEmpty()) {
        records.add(record);
      }
    }
    if (records.isEmpty()) {
      throw new BadInputException(path + " holds no records.");
    }
    return records;
  }

  private static String text(String path) {
    byte[] bytes;
    try (InputStream in = new FileInputStream(path)) {
      // Not readAllBytes, which seeks on JDK 17 and so fails on a pipe.
      ByteArrayOutputStream content = new ByteArrayOutputStream();
      in.transferTo(content);
      bytes = content.toByteArray();
    } catch (IOException e) {
      throw new BadInputException("cannot read the file " + e.getMessage());
    }
    Charset charset = charset(bytes);
    try {
      return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      if (!charset.equals(UTF_8)) {
        throw new BadInputException(path + " starts as " + charset + ", but is damaged.");
      }
      // Whatever the code page is, this keeps different ids different.
      System.out.println("The file is not UTF-8, so it is read as ISO-8859-1.");
      return new String(bytes, ISO_8859_1).replaceFirst("^\u00EF\u00BB\u00BF", "");
    }
  }

  /** Tells by the byte-order mark or, as JSON starts with ASCII, by where the zeros are. */
  private static Charset charset(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (start.startsWith("0000")) {
      return Charset.forName("UTF-32BE");
    } else if (start.matches("(fffe|..00)0000")) {
      return Charset.forName("UTF-32LE");
    } else if (start.matches("(feff|00).*")) {
      return Charset.forName("UTF-16BE");
    }
    return start.matches("(fffe|..00).*") ? Charset.forName("UTF-16LE") : UTF_8;
  }
}
