package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.cache.CacheFailure;
import io.kafkadedup.spi.Swap;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.StatusOutput;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandType;
import io.lettuce.core.protocol.RedisCommand;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One round trip: a pipeline of script calls to each server, all on their way at once. Each
 * pipeline starts with the script's source, so a restart or a failover costs no further trip.
 */
final class Round {
  private static final Pattern REDIRECT = Pattern.compile("(MOVED|ASK) \\d+ (.*):(\\d+)");

  private final Map<Node, List<RedisCommand<byte[], byte[], ?>>> pipelines = new LinkedHashMap<>();
  private final List<ScriptCall> calls = new ArrayList<>();
  private final Set<ByteBuffer> keys = new HashSet<>();
  private final Link link;

  Round(Link link) {
    this.link = link;
  }

  boolean isEmpty() {
    return calls.isEmpty();
  }

  void add(List<Swap> swaps, Node node) {
    add(new ScriptCall(swaps, node, !pipelines.containsKey(node)));
  }

  private void add(ScriptCall call) {
    calls.add(call);
    pipeline(call.node).add(call.command);
  }

  /** Answers the swaps, and returns a round of those that have to be sent again. */
  Round run(Deadline deadline) {
    pipelines.forEach((node, commands) -> node.send(commands, deadline));
    // Replies come in order, so this thread is woken once and not for each.
    calls.get(calls.size() - 1).await(deadline);
    Round next = new Round(link);
    for (ScriptCall call : calls) {
      String error = call.await(deadline);
      if (error != null) {
        next.repeat(call, error);
      } else if (next.comesBefore(call)) {
        throw call.node.failures.of("reordered", "lost its script or moved a key in mid-poll");
      } else {
        call.answer();
      }
    }
    return next;
  }

  private void repeat(ScriptCall call, String error) {
    Node node = call.node;
    Matcher redirect = REDIRECT.matcher(error);
    if (link.target.cluster && redirect.matches()) {
      int port = Integer.parseInt(redirect.group(3));
      node = link.nodes.data(node.address.announced(redirect.group(2), port));
      if (redirect.group(1).equals("ASK")) {
        pipeline(node).add(asking());
      } else {
        link.state.doubt();
      }
    } else if (!error.startsWith("NOSCRIPT")) {
      CacheFailure failure = node.failures.reply(error);
      if (Failures.is(Failures.READ_ONLY, failure)) {
        // By now the same name may lead to the new master.
        node.close();
      }
      throw failure;
    }
    add(new ScriptCall(call.swaps, node, true));
    call.swaps.forEach(swap -> keys.add(ByteBuffer.wrap(swap.key())));
  }

  /** Whether this round repeats a swap that should have preceded one of that call. */
  private boolean comesBefore(ScriptCall call) {
    return !keys.isEmpty()
        && call.swaps.stream().anyMatch(swap -> keys.contains(ByteBuffer.wrap(swap.key())));
  }

  private List<RedisCommand<byte[], byte[], ?>> pipeline(Node node) {
    return pipelines.computeIfAbsent(node, absent -> new ArrayList<>());
  }

  private static RedisCommand<byte[], byte[], String> asking() {
    return new AsyncCommand<>(
        new Command<>(CommandType.ASKING, new StatusOutput<>(ByteArrayCodec.INSTANCE)));
  }
}
