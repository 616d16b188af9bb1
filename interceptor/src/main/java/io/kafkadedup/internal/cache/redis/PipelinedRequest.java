package io.kafkadedup.internal.cache.redis;

import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.StatusOutput;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandType;
import io.lettuce.core.protocol.RedisCommand;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One round trip: a pipeline of commands to each server, all in flight at once. The first command
 * of each pipeline carries the script's source, so a restarted server costs no extra trip.
 */
final class PipelinedRequest {
  private static final Pattern REDIRECT = Pattern.compile("(MOVED|ASK) \\d+ (.*):(\\d+)");

  private final Map<NodeConnection, List<RedisCommand<byte[], byte[], ?>>> pipelines =
      new LinkedHashMap<>();
  private final Map<NodeConnection, InFlightCommand> lastCalls = new LinkedHashMap<>();
  private final List<InFlightCommand> calls = new ArrayList<>();
  private final ConnectionState state;
  private final NodeConnectionPool connections;

  PipelinedRequest(ConnectionState state, NodeConnectionPool connections) {
    this.state = state;
    this.connections = connections;
  }

  boolean isEmpty() {
    return calls.isEmpty();
  }

  void add(RedisRequest request, NodeConnection node) {
    add(new InFlightCommand(request, node, pipelines.containsKey(node)));
  }

  private void add(InFlightCommand call) {
    calls.add(call);
    lastCalls.put(call.node, call);
    pipeline(call.node).add(call.command);
  }

  void send(Deadline deadline) {
    pipelines.forEach((node, commands) -> node.send(commands, deadline));
  }

  /** The last command of each server's pipeline. */
  Collection<InFlightCommand> lastCalls() {
    return lastCalls.values();
  }

  /**
   * Adds the commands that ran to {@code done}, and returns the next round trip, with the
   * redirected.
   */
  PipelinedRequest collect(List<InFlightCommand> done, Deadline deadline) {
    // Replies come in order. Wait for each server's last one first, so that this thread is woken
    // once for each server and not for each command.
    lastCalls().forEach(call -> call.await(deadline));
    PipelinedRequest next = new PipelinedRequest(state, connections);
    for (InFlightCommand call : calls) {
      String error = call.await(deadline);
      if (error != null) {
        next.resend(call, error);
      } else {
        done.add(call);
      }
    }
    return next;
  }

  private void resend(InFlightCommand call, String error) {
    NodeConnection node = call.node;
    Matcher redirect = REDIRECT.matcher(error);
    if (redirect.matches()) {
      int port = Integer.parseInt(redirect.group(3));
      node = connections.data(node.address.announced(redirect.group(2), port));
      if (redirect.group(1).equals("ASK")) {
        pipeline(node).add(asking());
      } else {
        state.onMoved();
      }
    } else if (!error.startsWith("NOSCRIPT")) {
      throw node.errors.reply(error);
    }
    add(new InFlightCommand(call.request, node, false));
  }

  private List<RedisCommand<byte[], byte[], ?>> pipeline(NodeConnection node) {
    return pipelines.computeIfAbsent(node, absent -> new ArrayList<>());
  }

  private static RedisCommand<byte[], byte[], String> asking() {
    return new AsyncCommand<>(
        new Command<>(CommandType.ASKING, new StatusOutput<>(ByteArrayCodec.INSTANCE)));
  }
}
