package io.kafkadedup.internal.cache.redis;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslVerifyMode;
import io.lettuce.core.StaticCredentialsProvider;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The connections of one {@link RedisConnectionManager}, at most one to each server. Thread-safe.
 */
final class NodeConnectionPool {
  private static final int MAX_HANDSHAKES = 8;

  @GuardedBy("this")
  private final Map<ServerAddress, NodeConnection> byAddress = new HashMap<>();

  private final RedisConfig config;

  private final LettuceResources lettuce;

  NodeConnectionPool(RedisConfig config, LettuceResources lettuce) {
    this.lettuce = lettuce;
    this.config = config;
  }

  /** The connection to a data server, as opposed to a Sentinel. It may still be connecting. */
  NodeConnection data(ServerAddress address) {
    return node(address, () -> newConnection(address));
  }

  /** An extra connection to a data server, outside the pool. The caller closes it. */
  NodeConnection newConnection(ServerAddress address) {
    RedisURI.Builder uri = plain(address).withDatabase(config.uri.database);
    if (config.uri.clientName != null) {
      uri.withClientName(config.uri.clientName);
    }
    return connect(address, uri, config.credentials());
  }

  /** The connection to a Sentinel. The credentials are fetched only if a new one is needed. */
  NodeConnection sentinel(ServerAddress address, Supplier<RedisCredentials> credentials) {
    return node(address, () -> connect(address, plain(address), credentials.get()));
  }

  /**
   * Resolves the host on this thread, into the JVM's DNS cache. Otherwise a slow name server would
   * block one of Lettuce's event loops, which all connections share.
   */
  ServerAddress resolved(ServerAddress address) {
    try {
      InetAddress.getAllByName(address.host);
      return address;
    } catch (UnknownHostException e) {
      throw new RedisErrors(address, config.uriCredentials).explain(e);
    }
  }

  synchronized void closeAllBut(Collection<NodeConnection> kept) {
    byAddress.values().stream().filter(node -> !kept.contains(node)).forEach(NodeConnection::close);
    byAddress.values().retainAll(kept);
  }

  /**
   * Waits a little for the connections to close: a client that shuts down would close them again.
   */
  synchronized void closeAll() {
    byAddress.values().forEach(NodeConnection::close);
    Deadline deadline = new Deadline(Duration.ofSeconds(1));
    byAddress.values().forEach(node -> node.awaitClosed(deadline));
  }

  private synchronized NodeConnection node(
      ServerAddress address, Supplier<NodeConnection> connect) {
    NodeConnection old = byAddress.get(address);
    if (old != null && old.isUsable()) {
      return old;
    } else if (old != null) {
      old.close();
    }
    NodeConnection node = connect.get();
    byAddress.put(address, node);
    return node;
  }

  private NodeConnection connect(
      ServerAddress address, RedisURI.Builder uri, RedisCredentials credentials) {
    // With any other kind of credentials provider, Lettuce 7 does the handshake on the
    // application's common pool, and sometimes returns a connection that still rejects commands.
    uri.withAuthentication(
        new StaticCredentialsProvider(credentials.user, credentials.passwordToSend()));
    RedisClient client = lettuce.clientFor(config.caFile);
    return new NodeConnection(
        address,
        new RedisErrors(address, credentials),
        handshake(client, uri.build(), MAX_HANDSHAKES));
  }

  /**
   * If a handshake fails before Lettuce has begun to watch it, as on a busy machine, Lettuce loses
   * the server's error. We need that error: NOAUTH from a Sentinel means "try the master's
   * password". So in that case, connect again.
   */
  private static CompletableFuture<StatefulRedisConnection<byte[], byte[]>> handshake(
      RedisClient client, RedisURI uri, int attempts) {
    CompletableFuture<StatefulRedisConnection<byte[], byte[]>> attempt =
        client.connectAsync(ByteArrayCodec.INSTANCE, uri).toCompletableFuture();
    return attempt
        .handle((connection, failure) -> attempts > 1 && hasLostItsCause(failure))
        .thenCompose(retry -> retry ? handshake(client, uri, attempts - 1) : attempt);
  }

  private static boolean hasLostItsCause(@Nullable Throwable failure) {
    return failure != null
        && ("RedisHandshakeHandler not registered".equals(failure.getMessage())
            || hasLostItsCause(failure.getCause()));
  }

  private RedisURI.Builder plain(ServerAddress address) {
    RedisURI.Builder uri =
        RedisURI.Builder.redis(address.host, address.port)
            .withSsl(config.uri.tls)
            .withVerifyPeer(SslVerifyMode.valueOf(config.uri.verifyPeer))
            .withTimeout(config.backgroundTimeout());
    try {
      // Lettuce would announce these with CLIENT SETINFO, at which twemproxy hangs up.
      return uri.withLibraryName("").withLibraryVersion("");
    } catch (NoSuchMethodError tooOldToAnnounce) {
      return uri;
    }
  }
}
