package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.Text;
import io.kafkadedup.internal.cache.CacheFailure;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisCommandTimeoutException;
import io.netty.channel.ConnectTimeoutException;
import java.net.SocketException;
import java.net.UnknownHostException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Puts what went wrong with one server into plain words. No failure carries its cause, because a
 * server's error may quote the command, and so the password.
 */
final class Failures {
  static final String TIMEOUT = "timeout";
  static final String AUTHENTICATION = "authentication";
  static final String READ_ONLY = "read_only";
  static final String CLUSTER = "cluster";
  static final String CONNECTION = "connection";

  private static final int LONGEST_QUOTE = 200;

  /** A pattern that is found in an error reply, the kind of failure, and what it means. */
  private static final String[][] REPLIES = {
    {"WRONGPASS|invalid password", AUTHENTICATION, "refused the user or password (WRONGPASS)"},
    {"NOAUTH", AUTHENTICATION, "needs a password, and redis.uri has none (NOAUTH)"},
    {"without any password", AUTHENTICATION, "has no password, but redis.uri gives one"},
    {"NOPERM|ACL failure|The user executing", "permission", "denies the user a command or key"},
    {"OOM ", "out_of_memory", "is full: it has reached maxmemory (OOM)"},
    {"READONLY", READ_ONLY, "is a read-only replica"},
    {"LOADING", "loading", "is still loading its data"},
    {"BUSY ", "busy", "is busy with somebody's long script"},
    {"CLUSTERDOWN", CLUSTER, "says that its Cluster is down"},
    {"MOVED |CROSSSLOT", CLUSTER, "is part of a Cluster: set redis.cluster=true"},
    {"cluster support disabled", CLUSTER, "is not part of a Cluster: set redis.cluster=false"},
  };

  private final String server;
  private final @Nullable String password;

  Failures(Address address, RedisUri uri) {
    server = "Redis at " + Text.printable(address.toString());
    password = uri.password;
  }

  static boolean is(String kind, CacheFailure failure) {
    return CacheFailure.kindOf(failure).equals(kind);
  }

  /** Sets the thread's interrupt again. */
  static CacheFailure interrupted() {
    Thread.currentThread().interrupt();
    return new CacheFailure("interrupted", "The wait for Redis was interrupted", null);
  }

  CacheFailure of(String kind, String predicate) {
    return new CacheFailure(kind, server + " " + predicate, null);
  }

  CacheFailure timeout(Deadline deadline) {
    return of(TIMEOUT, "timed out: no answer within " + deadline.allowance.toMillis() + " ms");
  }

  CacheFailure explain(Throwable failure) {
    Throwable root = failure;
    boolean tls = false;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      root = cause;
      tls |= cause instanceof SSLException;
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
      return of("tls", "failed the TLS handshake: " + detail);
    }
    return root instanceof SocketException
        ? of(CONNECTION, "cannot be reached: " + detail)
        : of(CONNECTION, "lost the connection: " + detail);
  }

  CacheFailure unexpected(Throwable failure) {
    return of("client", "cannot be used, as the client failed: " + quote(failure.toString()));
  }

  CacheFailure reply(String error) {
    for (String[] known : REPLIES) {
      if (error.matches("(?s).*\\b(" + known[0] + ").*")) {
        return of(known[1], known[2]);
      }
    }
    return of("error_reply", "answered with an error: " + quote(error));
  }

  private String quote(String text) {
    String safe = text.replaceFirst("(?s),? with args beginning.*", "");
    safe = password == null ? safe : safe.replace(password, "[hidden]");
    return Text.printable(safe.substring(0, Math.min(safe.length(), LONGEST_QUOTE)));
  }
}
