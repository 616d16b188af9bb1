package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kafkadedup.it.support.Ports;
import io.kafkadedup.it.support.RedisServer;
import io.lettuce.core.cluster.SlotHash;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * One loopback endpoint in front of real servers, with the limits that a service's manual gives it.
 * Each character of a string is a byte.
 */
final class FakeHostedRedis implements AutoCloseable {
  enum Service {
    /** Refuses a script without keys, or with keys of several slots. Shows itself as one node. */
    SERVERLESS,
    /** Refuses CLUSTER, and a script with keys of several slots. */
    ENTERPRISE,
    /** Sends a script to the server of its first key, and knows no command without a key. */
    ENVOY
  }

  private static final Set<String> SCRIPTS = Set.of("EVAL", "EVALSHA");
  private static final Set<String> ONE_KEY = Set.of("EXISTS", "PTTL", "UNLINK");

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Service service;
  private final List<RedisServer> servers;
  private final ServerSocket listener;
  private final Set<Peer> loggedIn = ConcurrentHashMap.newKeySet();
  private volatile int shards;

  FakeHostedRedis(Service service, RedisServer... servers) {
    this.service = service;
    this.servers = List.of(servers);
    shards = servers.length;
    try {
      listener = new ServerSocket(Ports.free(), 50, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    threads.execute(this::accept);
  }

  int port() {
    return listener.getLocalPort();
  }

  String uri() {
    return "redis://:" + RedisServer.PASSWORD + "@127.0.0.1:" + port();
  }

  /** Uses only so many of the servers. With one, a script may hold any keys. */
  void useShards(int count) {
    shards = count;
  }

  /** The present connections stay open, but get NOAUTH from now on. */
  void expireLogins() {
    loggedIn.clear();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdown();
  }

  private void accept() {
    try {
      while (true) {
        Peer client = new Peer(listener.accept());
        threads.execute(() -> serve(client));
      }
    } catch (IOException expected) {
      // The listener was closed.
    }
  }

  private void serve(Peer client) {
    List<Peer> backs = new ArrayList<>();
    try (client) {
      try {
        for (RedisServer server : servers) {
          backs.add(new Peer(new Socket(InetAddress.getLoopbackAddress(), server.port())));
          backs.get(backs.size() - 1).call(List.of("AUTH", RedisServer.PASSWORD));
        }
        loggedIn.add(client);
        while (true) {
          List<String> words = client.readCommand();
          client.answer(
              loggedIn.contains(client)
                  ? reply(words, backs)
                  : "-NOAUTH Authentication required.\r\n");
        }
      } finally {
        for (Peer back : backs) {
          back.close();
        }
      }
    } catch (IOException expected) {
      // One side has gone.
    }
  }

  private String reply(List<String> words, List<Peer> backs) throws IOException {
    String name = words.get(0).toUpperCase(Locale.ROOT);
    if (SCRIPTS.contains(name)) {
      List<String> keys = words.subList(3, 3 + Integer.parseInt(words.get(2)));
      if (keys.isEmpty() && service == Service.SERVERLESS) {
        return "-ERR Lua scripts without any input keys are not supported.\r\n";
      } else if (service != Service.ENVOY
          && shards > 1
          && keys.stream().map(FakeHostedRedis::slot).distinct().count() > 1) {
        return "-CROSSSLOT Keys in request don't hash to the same slot\r\n";
      }
      return backs.get(slot(words.get(3)) % shards).call(words);
    } else if (ONE_KEY.contains(name)) {
      return backs.get(slot(words.get(1)) % shards).call(words);
    } else if (name.equals("AUTH") || name.equals("PING")) {
      return backs.get(0).call(words);
    } else if (service == Service.ENVOY) {
      return "-unsupported command '" + name + "'\r\n";
    } else if (name.equals("CLUSTER")) {
      return service == Service.ENTERPRISE
          ? "-ERR not allowed\r\n"
          : "*1\r\n*3\r\n:0\r\n:16383\r\n*2\r\n" + bulk("127.0.0.1") + ":" + port() + "\r\n";
    }
    return name.equals("SCAN") ? scan(words, backs) : backs.get(0).call(words);
  }

  /** The cursor's last digit is the server, and the others are that server's own cursor. */
  private String scan(List<String> words, List<Peer> backs) throws IOException {
    long cursor = Long.parseLong(words.get(1));
    int shard = (int) (cursor % 10);
    List<String> own = new ArrayList<>(words);
    own.set(1, String.valueOf(cursor / 10));
    String[] parts = backs.get(shard).call(own).split("\r\n", 4);
    long next = parts[2].equals("0") ? (shard + 1) % shards : Long.parseLong(parts[2]) * 10 + shard;
    return "*2\r\n" + bulk(String.valueOf(next)) + parts[3];
  }

  private static int slot(String key) {
    return SlotHash.getSlot(key.getBytes(ISO_8859_1));
  }

  private static String bulk(String text) {
    return "$" + text.length() + "\r\n" + text + "\r\n";
  }

  /** One end of a connection that speaks Redis's protocol. */
  private static final class Peer implements AutoCloseable {
    private final Socket socket;
    private final InputStream in;
    private final OutputStream out;

    Peer(Socket socket) throws IOException {
      this.socket = socket;
      socket.setTcpNoDelay(true);
      in = new BufferedInputStream(socket.getInputStream());
      out = new BufferedOutputStream(socket.getOutputStream());
    }

    List<String> readCommand() throws IOException {
      List<String> words = new ArrayList<>();
      for (int left = size(line()); left > 0; left--) {
        int size = size(line());
        words.add(new String(in.readNBytes(size + 2), 0, size, ISO_8859_1));
      }
      return words;
    }

    void answer(String reply) throws IOException {
      out.write(reply.getBytes(ISO_8859_1));
      if (in.available() == 0) {
        out.flush();
      }
    }

    /** Returns the reply as it was sent. */
    String call(List<String> words) throws IOException {
      StringBuilder command = new StringBuilder("*" + words.size() + "\r\n");
      words.forEach(word -> command.append(bulk(word)));
      out.write(command.toString().getBytes(ISO_8859_1));
      out.flush();
      return readReply();
    }

    private String readReply() throws IOException {
      String head = line();
      StringBuilder reply = new StringBuilder(head);
      if (head.startsWith("*")) {
        for (int left = size(head); left > 0; left--) {
          reply.append(readReply());
        }
      } else if (head.startsWith("$") && size(head) >= 0) {
        reply.append(new String(in.readNBytes(size(head) + 2), ISO_8859_1));
      }
      return reply.toString();
    }

    private String line() throws IOException {
      StringBuilder line = new StringBuilder();
      for (int next = 0; next != '\n'; line.append((char) next)) {
        next = in.read();
        if (next < 0) {
          throw new EOFException();
        }
      }
      return line.toString();
    }

    private static int size(String head) {
      return Integer.parseInt(head.substring(1).strip());
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }
}
