package io.kafkadedup.it.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A self-signed certificate for 127.0.0.1, made with the JDK's {@code keytool}. */
public final class BrokerCertificate implements AutoCloseable {
  public static final String STORE_PASSWORD = "store-secret";

  private final Scratch scratch = new Scratch("certificate");

  public BrokerCertificate() {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-validity", "2", "-dname", "CN=test"));
    command.addAll(List.of("-ext", "SAN=ip:127.0.0.1", "-storepass", STORE_PASSWORD));
    command.addAll(List.of("-keystore", store().toString()));
    Path output = scratch.path().resolve("output");
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    try {
      if (builder.redirectOutput(output.toFile()).start().onExit().join().exitValue() != 0) {
        throw new IllegalStateException(Files.readString(output));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The certificate and its key, as a key store or a trust store. */
  public Path store() {
    return scratch.path().resolve("store.p12");
  }

  @Override
  public void close() {
    scratch.close();
  }
}
