package io.kafkadedup.internal.cache.redis;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslVerifyMode;
import io.lettuce.core.StaticCredentialsProvider;
import io.lettuce.core.codec.ByteArrayCodec;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** The connections of one link: at most one to each server. */
final class NodeConnectionPool {
  @GuardedBy("this")
  private final Map<ServerAddress, NodeConnection> byAddress = new HashMap<>();

  private final RedisConfig config;

  private final LettuceResources lettuce;

  NodeConnectionPool(RedisConfig config, LettuceResources lettuce) {
    this.lettuce = lettuce;
    this.config = config;
  }

  /** The connection to a server that holds data, which may still be on its way. */
  NodeConnection data(ServerAddress address) {
    return node(address, () -> newConnection(address));
  }

  /** A further connection to such a server, for the caller to close. */
  NodeConnection newConnection(ServerAddress address) {
    RedisURI.Builder uri = plain(address).withDatabase(config.uri.database);
    if (config.uri.clientName != null) {
      uri.withClientName(config.uri.clientName);
    }
    return connect(address, uri, config.credentials());
  }

  /** The login is asked for only if there is no connection. */
  NodeConnection sentinel(ServerAddress address, Supplier<RedisCredentials> credentials) {
    return node(address, () -> connect(address, plain(address), credentials.get()));
  }

  /** Gets a name into the JVM's cache, so that a slow name server holds up no shared thread. */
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
    // With any other kind of login, Lettuce 7 shakes hands on the application's common pool, and
    // now and then hands out a connection that still rejects commands.
    uri.withAuthentication(
        new StaticCredentialsProvider(credentials.user, credentials.passwordToSend()));
    RedisClient client = lettuce.clientFor(config.caFile);
    return new NodeConnection(
        address,
        new RedisErrors(address, credentials),
        client.connectAsync(ByteArrayCodec.INSTANCE, uri.build()).toCompletableFuture());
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
