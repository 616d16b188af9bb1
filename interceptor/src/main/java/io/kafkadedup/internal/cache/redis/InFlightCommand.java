package io.kafkadedup.internal.cache.redis;

import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.protocol.AsyncCommand;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link RedisRequest} that has been sent to one server, and its future reply. */
final class InFlightCommand {
  final RedisRequest request;
  final NodeConnection node;
  final AsyncCommand<byte[], byte[], List<Object>> command;

  InFlightCommand(RedisRequest request, NodeConnection node, boolean knowsScript) {
    this.request = request;
    this.node = node;
    command =
        new AsyncCommand<>(request.command(knowsScript)) {
          @Override
          public void complete() {
            node.onReply();
            super.complete();
          }
        };
  }

  /** Waits for the reply. Returns the server's error, or null if the command ran. */
  @Nullable String await(Deadline deadline) {
    Throwable failure = node.await(command.handle((reply, thrown) -> thrown), deadline);
    if (failure instanceof RedisCommandExecutionException) {
      return String.valueOf(failure.getMessage());
    } else if (failure != null) {
      throw node.errors.explain(failure);
    }
    return null;
  }
}
