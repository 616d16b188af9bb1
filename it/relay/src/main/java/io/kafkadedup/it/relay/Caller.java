package io.kafkadedup.it.relay;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes an HTTP call until it is answered with 2xx, with jittered exponential back-off. */
final class Caller {
  private static final Logger LOG = LoggerFactory.getLogger(Caller.class);

  /** A redirect could lead to a host that is not listed. */
  private final HttpClient client =
      HttpClient.newBuilder()
          .followRedirects(HttpClient.Redirect.NEVER)
          .version(HttpClient.Version.HTTP_1_1)
          .build();

  private final RelaySettings settings;
  private final CountDownLatch stop;

  Caller(RelaySettings settings, CountDownLatch stop) {
    this.settings = settings;
    this.stop = stop;
  }

  void call(HttpRequest.Builder request) throws Undeliverable {
    long deadline = now() + settings.retryTimeoutMs();
    long longest = Math.min(settings.baseWaitMs(), settings.maxWaitMs());
    try {
      for (int tries = 1; ; tries++) {
        long patience = Math.max(1, Math.min(settings.requestTimeoutMs(), deadline - now()));
        String failure = failureOf(request.timeout(Duration.ofMillis(patience)).build());
        if (failure == null) {
          return;
        }
        long pause = ThreadLocalRandom.current().nextLong(longest / 2, longest + 1);
        longest = Math.min(longest * 2, settings.maxWaitMs());
        if (tries >= settings.tries() || now() + pause >= deadline) {
          throw new Undeliverable("try " + tries + " was the last, and ended in " + failure);
        }
        LOG.warn("Try {} ended in {}; the next is in {} ms", tries, failure, pause);
        if (stop.await(pause, MILLISECONDS)) {
          throw new Stopped();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Stopped();
    }
  }

  private @Nullable String failureOf(HttpRequest request) throws InterruptedException {
    try {
      // The time-out ends with the headers, so a body that never ends must not be waited for.
      HttpResponse<InputStream> response =
          client.send(request, HttpResponse.BodyHandlers.ofInputStream());
      response.body().close();
      return response.statusCode() / 100 == 2 ? null : "status " + response.statusCode();
    } catch (IOException | IllegalArgumentException e) {
      return e.getClass().getSimpleName();
    }
  }

  private static long now() {
    return System.nanoTime() / 1_000_000;
  }

  /** The relay was told to stop before the call succeeded. */
  static final class Stopped extends RuntimeException {
    private static final long serialVersionUID = 1;
  }
}
