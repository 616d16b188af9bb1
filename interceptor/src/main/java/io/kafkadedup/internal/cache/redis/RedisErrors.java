package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.UserText;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisCommandTimeoutException;
import io.lettuce.core.RedisConnectionException;
import io.netty.channel.ConnectTimeoutException;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.List;
import javax.net.ssl.SSLException;

/**
 * Turns the errors of one Redis server into {@link CacheFailure}s that are safe to log. None
 * carries its cause, because a server's error may quote the command, and with it the password.
 */
final class RedisErrors {
  static final String TIMEOUT = "timeout";
  static final String AUTHENTICATION = "authentication";
  static final String READ_ONLY = "read_only";
  static final String CLUSTER = "cluster";
  static final String CONNECTION = "connection";
  static final String CROSS_SLOT = "cross_slot";
  static final String PERMISSION = "permission";
  static final String TLS = "tls";
  static final String ERROR_REPLY = "error_reply";

  private static final int MAX_QUOTE_LENGTH = 200;
  private static final String HANG_UP_HINT =
      ". A port for TLS hangs up unless redis.uri begins with rediss, and twemproxy does if"
          + " redis.uri has a user, a database or a clientName";

  /**
   * Each row has a pattern to find in an error reply, the kind of failure, and our message. In
   * that, {@code %s} is the setting that the credentials came from.
   */
  private static final String[][] REPLIES = {
    {
      "WRONGPASS|invalid password", AUTHENTICATION, "refused the user or password in %s (WRONGPASS)"
    },
    {"NOAUTH", AUTHENTICATION, "requires authentication (NOAUTH); check the password in %s"},
    {
      "without any password|no password is set", AUTHENTICATION, "has no password, but %s gives one"
    },
    {
      "NOPERM|ACL failure|The user executing",
      PERMISSION,
      "denies the user a command or key (NOPERM); check its ACL"
    },
    {"OOM ", "out_of_memory", "is full: it has reached maxmemory (OOM)"},
    {"READONLY", READ_ONLY, "is a read-only replica (READONLY)"},
    {"LOADING", "loading", "is still loading its data (LOADING)"},
    {"BUSY ", "busy", "is busy with another client's long script (BUSY)"},
    {"CLUSTERDOWN", CLUSTER, "says that its Cluster is down (CLUSTERDOWN)"},
    {"(?i)cross.?slot|same slot", CROSS_SLOT, "refuses keys of several slots in one script"},
    {"cluster support disabled", CLUSTER, "is not part of a Cluster: set redis.cluster=false"},
  };

  private final String server;
  private final RedisCredentials credentials;

  RedisErrors(ServerAddress address, RedisCredentials credentials) {
    server = "Redis at " + UserText.printable(address.toString());
    this.credentials = credentials;
  }

  static boolean is(String kind, CacheFailure failure) {
    return CacheFailure.kindOf(failure).equals(kind);
  }

  /** Whether the server does not let this user, or anybody, run the command. */
  static boolean isRefusal(CacheFailure failure) {
    return is(PERMISSION, failure) || is(ERROR_REPLY, failure);
  }

  /** Whether the same request may succeed on a new connection. */
  static boolean isRetriableOnNewConnection(CacheFailure failure) {
    return List.of(CONNECTION, AUTHENTICATION, READ_ONLY, CROSS_SLOT)
        .contains(CacheFailure.kindOf(failure));
  }

  /** Also restores the thread's interrupt flag. */
  static CacheFailure interrupted() {
    Thread.currentThread().interrupt();
    return new CacheFailure("interrupted", "The wait for Redis was interrupted", null);
  }

  CacheFailure of(String kind, String predicate) {
    return new CacheFailure(kind, server + " " + predicate, null);
  }

  CacheFailure timeout(Deadline deadline) {
    return of(TIMEOUT, "timed out: no answer within " + deadline.timeout.toMillis() + " ms");
  }

  CacheFailure explain(Throwable failure) {
    Throwable root = failure;
    boolean tls = false;
    boolean connecting = false;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      root = cause;
      tls |= cause instanceof SSLException;
      connecting |= cause instanceof RedisConnectionException;
    }
    if (root instanceof RedisCommandExecutionException) {
      return reply(String.valueOf(root.getMessage()));
    } else if (root instanceof RedisCommandTimeoutException
        || root instanceof ConnectTimeoutException) {
      return of(TIMEOUT, "timed out: no answer while connecting");
    } else if (root instanceof UnknownHostException) {
      return of(CONNECTION, "cannot be reached: its host name is unknown");
    }
    String detail = quote(root.getMessage() == null ? root.toString() : root.getMessage());
    if (tls) {
      return of(TLS, "failed the TLS handshake: " + detail);
    }
    if (root instanceof SocketException) {
      return of(CONNECTION, "cannot be reached: " + detail);
    }
    return connecting
        ? of(CONNECTION, "failed while the connection was set up: " + detail + HANG_UP_HINT)
        : of(CONNECTION, "lost the connection: " + detail);
  }

  CacheFailure unexpected(Throwable failure) {
    return of("client", "cannot be used, as the client failed: " + quote(failure.toString()));
  }

  CacheFailure reply(String error) {
    for (String[] known : REPLIES) {
      if (error.matches("(?s).*\\b(" + known[0] + ").*")) {
        return of(known[1], known[2].replace("%s", credentials.source));
      }
    }
    return of(ERROR_REPLY, "answered with an error: " + quote(error));
  }

  private String quote(String text) {
    String safe = text.replaceFirst("(?s),? with args beginning.*", "");
    safe = credentials.password == null ? safe : safe.replace(credentials.password, "[hidden]");
    return UserText.printable(safe.substring(0, Math.min(safe.length(), MAX_QUOTE_LENGTH)));
  }
}
