package io.kafkadedup.it.support;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.kafka.common.protocol.ApiKeys;

/**
 * Stands between some clients and a {@link Broker} on loopback, and holds their requests back.
 *
 * <p>A Kafka client leaves its bootstrap address for the one that the broker advertises. So the
 * broker gets a second listener, which advertises the proxy: {@code new
 * Broker(proxy::addListener)}.
 */
public final class BrokerProxy implements AutoCloseable {
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final int brokerPort = Ports.free();
  private final ServerSocket listener;

  @GuardedBy("this")
  private Set<ApiKeys> heldTypes = Set.of();

  @GuardedBy("this")
  private int heldRequests;

  public BrokerProxy() {
    try {
      listener = new ServerSocket(Ports.free(), 50, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    threads.execute(this::accept);
  }

  /** The value for {@code bootstrap.servers}. */
  public String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  /** Changes a broker's settings, so that the proxy's clients stay with the proxy. */
  public void addListener(Map<String, String> settings) {
    String listeners = settings.getOrDefault("listeners", "");
    settings.put("listeners", listeners + ",PROXIED://127.0.0.1:" + brokerPort);
    settings.put("advertised.listeners", listeners + ",PROXIED://" + address());
    settings.put(
        "listener.security.protocol.map",
        "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,PROXIED:PLAINTEXT");
  }

  /** From now on, requests of these types wait for {@link #release}. */
  public synchronized void hold(ApiKeys... types) {
    heldTypes = Set.of(types);
  }

  public synchronized boolean isHoldingARequest() {
    return heldRequests > 0;
  }

  public synchronized void release() {
    heldTypes = Set.of();
    notifyAll();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        sockets.add(client);
        Socket broker = new Socket(InetAddress.getLoopbackAddress(), brokerPort);
        sockets.add(broker);
        client.setTcpNoDelay(true);
        broker.setTcpNoDelay(true);
        threads.execute(() -> forwardRequests(client, broker));
        threads.execute(() -> forwardResponses(broker, client));
      }
    } catch (IOException expected) {
      // The proxy or the broker has been closed.
    }
  }

  /** A request is its length, and then that many bytes, of which the first two are its type. */
  private void forwardRequests(Socket client, Socket broker) {
    try (client;
        broker) {
      DataInputStream in = new DataInputStream(client.getInputStream());
      while (true) {
        int length = in.readInt();
        ByteBuffer request = ByteBuffer.allocate(Integer.BYTES + length).putInt(length);
        in.readFully(request.array(), Integer.BYTES, length);
        awaitRelease(ApiKeys.forId(request.getShort()));
        broker.getOutputStream().write(request.array());
      }
    } catch (IOException | InterruptedException expected) {
      // One of the ends, or the proxy, has been closed.
    }
  }

  private static void forwardResponses(Socket broker, Socket client) {
    try (client) {
      broker.getInputStream().transferTo(client.getOutputStream());
    } catch (IOException expected) {
      // One of the ends has been closed.
    }
  }

  private synchronized void awaitRelease(ApiKeys type) throws InterruptedException {
    heldRequests++;
    try {
      while (heldTypes.contains(type)) {
        wait();
      }
    } finally {
      heldRequests--;
    }
  }
}
