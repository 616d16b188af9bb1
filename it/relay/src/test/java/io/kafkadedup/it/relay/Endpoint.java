package io.kafkadedup.it.relay;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/** An HTTP server on loopback that notes its calls. It answers 200 unless told otherwise. */
final class Endpoint implements AutoCloseable {
  /** In place of a status: the call is never answered. */
  static final int SILENCE = 0;

  record Call(String method, String path, Headers headers, String body) {}

  final List<Call> calls = new CopyOnWriteArrayList<>();
  private final Queue<Integer> statuses = new ConcurrentLinkedQueue<>();
  private final HttpServer server;

  Endpoint() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext("/", this::answer);
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  String url(String path) {
    return "http://127.0.0.1:" + port() + path;
  }

  void answerNext(Integer... next) {
    statuses.addAll(List.of(next));
  }

  List<String> paths() {
    return calls.stream().map(Call::path).toList();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    calls.add(
        new Call(
            exchange.getRequestMethod(),
            exchange.getRequestURI().getPath(),
            exchange.getRequestHeaders(),
            new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
    Integer status = statuses.poll();
    if (status == null || status != SILENCE) {
      exchange.getResponseHeaders().add("Location", url("/redirected"));
      exchange.sendResponseHeaders(status == null ? 200 : status, -1);
      exchange.close();
    }
  }
}
