package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.UserText;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Base64;

/**
 * The file of {@code redis.password.file} or {@code redis.ca.file}. It is read at each connect, so
 * that it can be rotated. A failure names the file, and quotes nothing from it.
 */
final class SecretFile {
  private static final int MAX_FILE_SIZE = 1 << 20;
  private static final String BEGIN = "-----BEGIN CERTIFICATE-----";
  private static final String END = "-----END CERTIFICATE-----";

  private final String setting;
  private final File file;

  SecretFile(String setting, String path) {
    this.setting = setting;
    file = new File(path);
  }

  /** The file's one line. Spaces are kept, as a password may begin or end with them. */
  String password() {
    String kind = RedisErrors.AUTHENTICATION;
    String[] lines = read(kind).lines().filter(line -> !line.isBlank()).toArray(String[]::new);
    if (lines.length != 1) {
      throw failure(
          kind, lines.length == 0 ? "is empty" : "must hold only the password, on one line");
    } else if (lines[0].indexOf('\uFFFD') >= 0 || lines[0].indexOf(0) >= 0) {
      throw failure(kind, "is not text in UTF-8 or UTF-16");
    }
    return lines[0];
  }

  /** The certificates in PEM. Whatever else the file holds is passed over. */
  X509Certificate[] certificates() {
    String[] blocks = read(RedisErrors.TLS).split(BEGIN, -1);
    if (blocks.length == 1) {
      throw failure(RedisErrors.TLS, "holds no certificate in PEM, which begins with " + BEGIN);
    }
    X509Certificate[] certificates = new X509Certificate[blocks.length - 1];
    for (int i = 1; i < blocks.length; i++) {
      try {
        byte[] der = Base64.getMimeDecoder().decode(blocks[i].split(END, -1)[0]);
        certificates[i - 1] =
            (X509Certificate)
                CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(der));
      } catch (CertificateException | IllegalArgumentException e) {
        throw failure(RedisErrors.TLS, "has a damaged certificate, number " + i);
      }
    }
    return certificates;
  }

  private String read(String kind) {
    // A pipe would block, and could not be read twice.
    if (!file.isFile()) {
      throw failure(
          kind,
          file.exists()
              ? "is not a regular file"
              : "does not exist, or its directory cannot be read");
    }
    try (InputStream in = new FileInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_FILE_SIZE);
      if (bytes.length == MAX_FILE_SIZE) {
        throw failure(kind, "is too large");
      }
      return UserText.decode(bytes);
    } catch (IOException e) {
      throw failure(kind, "cannot be read: " + UserText.printable(String.valueOf(e.getMessage())));
    }
  }

  private CacheFailure failure(String kind, String predicate) {
    return new CacheFailure(kind, this + " " + predicate, null);
  }

  @Override
  public String toString() {
    return setting + " " + UserText.printable(file.getPath());
  }
}
