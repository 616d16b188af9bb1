package io.kafkadedup.internal.cache.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.kafkadedup.internal.CacheFailure;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.async.RedisAsyncCommands;
import io.lettuce.core.protocol.RedisCommand;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One connection to one server, for any number of threads. Once closed, it stays closed. */
final class NodeConnection {
  final ServerAddress address;
  final RedisErrors errors;
  private final CompletableFuture<StatefulRedisConnection<byte[], byte[]>> connection;
  private volatile @Nullable CompletableFuture<Void> closing;
  private volatile long lastReplyNanos = System.nanoTime();

  NodeConnection(
      ServerAddress address,
      RedisErrors errors,
      CompletableFuture<StatefulRedisConnection<byte[], byte[]>> connection) {
    this.address = address;
    this.errors = errors;
    this.connection = connection;
  }

  /** Whether it is connected, or may yet be. */
  boolean isUsable() {
    return closing == null
        && (!connection.isDone()
            || (!connection.isCompletedExceptionally() && connection.join().isOpen()));
  }

  void awaitConnection(Deadline deadline) {
    await(connection, deadline);
  }

  /** Records the time of a reply. */
  void onReply() {
    lastReplyNanos = System.nanoTime();
  }

  /** Whether no reply has come since this {@link System#nanoTime}. */
  boolean isSilentSince(long nanos) {
    return lastReplyNanos - nanos < 0;
  }

  /** Whether this connection is established before a reply on another connection arrives. */
  boolean connectsBefore(CompletableFuture<?> reply, Deadline deadline) {
    return endsWithin(CompletableFuture.anyOf(connection, reply), deadline)
        && !reply.isDone()
        && isUsable();
  }

  /** Whether the future completes before the deadline, normally or not. */
  static boolean endsWithin(Future<?> work, Deadline deadline) {
    try {
      work.get(deadline.remainingNanos(), NANOSECONDS);
    } catch (InterruptedException e) {
      throw RedisErrors.interrupted();
    } catch (TimeoutException | ExecutionException | CancellationException e) {
      // The caller gets the failure when it asks for the result.
    }
    return work.isDone();
  }

  /**
   * Writes the commands with no other thread's in between, as ASKING applies to the next one only.
   */
  void send(List<? extends RedisCommand<byte[], byte[], ?>> commands, Deadline deadline) {
    StatefulRedisConnection<byte[], byte[]> open = await(connection, deadline);
    synchronized (this) {
      open.dispatch(commands);
    }
  }

  /** Sends a command and waits for its answer. */
  <T> T call(Function<RedisAsyncCommands<byte[], byte[]>, Future<T>> command, Deadline deadline) {
    return await(command.apply(await(connection, deadline).async()), deadline);
  }

  /**
   * Like {@link #call}, but closes the connection after a failure, as it may be dead or blocked.
   */
  <T> T callOrClose(
      Function<RedisAsyncCommands<byte[], byte[]>, Future<T>> command, Deadline deadline) {
    try {
      return call(command, deadline);
    } catch (CacheFailure e) {
      close();
      throw e;
    }
  }

  <T> T await(Future<T> answer, Deadline deadline) {
    try {
      return answer.get(deadline.remainingNanos(), NANOSECONDS);
    } catch (InterruptedException e) {
      throw RedisErrors.interrupted();
    } catch (TimeoutException e) {
      throw errors.timeout(deadline);
    } catch (ExecutionException | CancellationException e) {
      throw errors.explain(e);
    }
  }

  /** Lettuce logs a warning when a connection is closed twice. */
  synchronized void close() {
    if (closing == null) {
      closing = connection.thenCompose(StatefulRedisConnection::closeAsync);
    }
  }

  /** After {@link #close}. A connection that is still on its way is not waited for. */
  void awaitClosed(Deadline deadline) {
    Future<?> end = closing;
    try {
      if (end != null && connection.isDone()) {
        await(end, deadline);
      }
    } catch (CacheFailure neverConnected) {
      // Then there is nothing to close.
    }
  }
}
