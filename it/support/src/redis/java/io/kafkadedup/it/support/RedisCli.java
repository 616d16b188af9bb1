package io.kafkadedup.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.StringJoiner;

/** Talks to a test's Redis without Lettuce, whose threads and log lines are under test. */
final class RedisCli implements AutoCloseable {
  private final Socket socket;
  private final InputStream in;

  RedisCli(int port) {
    try {
      socket = new Socket(InetAddress.getLoopbackAddress(), port);
      socket.setSoTimeout(60_000);
      in = new BufferedInputStream(socket.getInputStream());
      // The answer is an error if this server has no password, which is as good.
      exchange("AUTH", RedisServer.PASSWORD);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Each character is a byte, both ways. A list comes back as lines, and null as an empty string.
   * An error is thrown.
   */
  String call(String... words) {
    try {
      String reply = exchange(words);
      if (reply.startsWith("-")) {
        throw new IllegalStateException(reply);
      }
      return reply.substring(1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String exchange(String... words) throws IOException {
    StringBuilder request = new StringBuilder("*" + words.length + "\r\n");
    for (String word : words) {
      request.append('$').append(word.length()).append("\r\n").append(word).append("\r\n");
    }
    socket.getOutputStream().write(request.toString().getBytes(ISO_8859_1));
    return reply();
  }

  /** The reply's text after the character that gives its type. */
  private String reply() throws IOException {
    String line = line();
    char type = line.charAt(0);
    if (type != '$' && type != '*') {
      return line;
    }
    int size = Integer.parseInt(line.substring(1));
    StringJoiner text = new StringJoiner("\n", String.valueOf(type), "");
    if (type == '*') {
      for (int i = 0; i < size; i++) {
        text.add(reply().substring(1));
      }
    } else if (size >= 0) {
      text.add(new String(in.readNBytes(size + 2), 0, size, ISO_8859_1));
    }
    return text.toString();
  }

  private String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException();
      }
      line.append((char) next);
    }
    return line.substring(0, line.length() - 1);
  }
}
