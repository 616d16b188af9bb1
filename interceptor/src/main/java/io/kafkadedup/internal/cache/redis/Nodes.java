package io.kafkadedup.internal.cache.redis;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslVerifyMode;
import io.lettuce.core.codec.ByteArrayCodec;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** The connections of one link: at most one to each server. */
final class Nodes {
  private final Map<Address, Node> byAddress = new HashMap<>();
  private final RedisClient client;
  private final Target target;

  Nodes(RedisClient client, Target target) {
    this.client = client;
    this.target = target;
  }

  /** The connection to a server that holds data, which may still be on its way. Never blocks. */
  Node data(Address address) {
    RedisURI.Builder uri = login(plain(address)).withDatabase(target.uri.database);
    if (target.uri.clientName != null) {
      uri.withClientName(target.uri.clientName);
    }
    return node(address, uri);
  }

  Node sentinel(Address address, boolean logsIn) {
    return node(address, logsIn ? login(plain(address)) : plain(address));
  }

  /** Gets a name into the JVM's cache, so that a slow name server holds up no shared thread. */
  Address resolved(Address address) {
    try {
      InetAddress.getAllByName(address.host);
      return address;
    } catch (UnknownHostException e) {
      throw new Failures(address, target.uri).explain(e);
    }
  }

  synchronized void closeAllBut(Collection<Node> kept) {
    byAddress.values().stream().filter(node -> !kept.contains(node)).forEach(Node::close);
    byAddress.values().retainAll(kept);
  }

  /**
   * Waits a little for the connections to close: a client that shuts down would close them again.
   */
  synchronized void closeAll() {
    byAddress.values().forEach(Node::close);
    Deadline deadline = new Deadline(Duration.ofSeconds(1));
    byAddress.values().forEach(node -> node.awaitClosed(deadline));
  }

  private synchronized Node node(Address address, RedisURI.Builder uri) {
    Node old = byAddress.get(address);
    if (old != null && old.isUsable()) {
      return old;
    } else if (old != null) {
      old.close();
    }
    Node node =
        new Node(
            address,
            new Failures(address, target.uri),
            client.connectAsync(ByteArrayCodec.INSTANCE, uri.build()).toCompletableFuture());
    byAddress.put(address, node);
    return node;
  }

  private RedisURI.Builder plain(Address address) {
    return RedisURI.Builder.redis(address.host, address.port)
        .withSsl(target.uri.tls)
        .withVerifyPeer(SslVerifyMode.valueOf(target.uri.verifyPeer))
        .withTimeout(target.patience());
  }

  private RedisURI.Builder login(RedisURI.Builder uri) {
    String user = target.uri.user;
    String password = target.uri.password;
    if (user != null) {
      return uri.withAuthentication(user, (password == null ? "" : password).toCharArray());
    }
    return password == null ? uri : uri.withPassword(password.toCharArray());
  }
}
