package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kafkadedup.spi.Swap;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.api.async.RedisAsyncCommands;
import io.lettuce.core.codec.Base16;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.NestedMultiOutput;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** One run of {@code swap.lua}, which describes the arguments and the reply. */
final class ScriptCall {
  private static final byte[] SOURCE = source();
  private static final byte[] DIGEST = Base16.digest(SOURCE).getBytes(UTF_8);
  private static final int HAS_TTL = 4;
  private static final int HAS_EXPECTED = 2;
  private static final int HAS_VALUE = 1;

  final List<Swap> swaps;
  final Node node;
  final AsyncCommand<byte[], byte[], List<Object>> command;

  /** A call that carries the script's source also teaches it to the server. */
  ScriptCall(List<Swap> swaps, Node node, boolean withSource) {
    this.swaps = swaps;
    this.node = node;
    command =
        new AsyncCommand<>(
            new Command<>(
                withSource ? CommandType.EVAL : CommandType.EVALSHA,
                new NestedMultiOutput<>(ByteArrayCodec.INSTANCE),
                arguments(withSource ? SOURCE : DIGEST, swaps)));
  }

  /** Shows that a server runs the script. A PING is answered even while writes are paused. */
  static Future<List<Object>> withoutKeys(RedisAsyncCommands<byte[], byte[]> redis) {
    return redis.dispatch(
        CommandType.EVAL,
        new NestedMultiOutput<>(ByteArrayCodec.INSTANCE),
        arguments(SOURCE, List.of()));
  }

  /** Waits for the reply. Returns the server's error, or null if the script ran. */
  @Nullable String await(Deadline deadline) {
    Throwable failure = node.await(command.handle((reply, thrown) -> thrown), deadline);
    if (failure instanceof RedisCommandExecutionException) {
      return String.valueOf(failure.getMessage());
    } else if (failure != null) {
      throw node.failures.explain(failure);
    }
    return null;
  }

  /** Once the script has run, tells the refused swaps what their keys hold. */
  void answer() {
    List<Object> refused = command.join();
    for (int i = 0; i < refused.size(); i += 2) {
      swaps.get(((Number) refused.get(i)).intValue()).refuse((byte[]) refused.get(i + 1));
    }
  }

  private static CommandArgs<byte[], byte[]> arguments(byte[] script, List<Swap> swaps) {
    CommandArgs<byte[], byte[]> arguments = new CommandArgs<>(ByteArrayCodec.INSTANCE);
    arguments.add(script).add(swaps.size());
    swaps.forEach(swap -> arguments.add(swap.key()));
    // Lettuce keeps the array, and reads it when the command is written.
    byte[] forms = new byte[swaps.size()];
    arguments.add(forms);
    long lastTtl = -1;
    int i = 0;
    for (Swap swap : swaps) {
      int form = 0;
      long ttl = swap.ttl().toMillis();
      if (ttl != lastTtl) {
        form |= HAS_TTL;
        arguments.add(ttl);
        lastTtl = ttl;
      }
      if (swap.expected() != null) {
        form |= HAS_EXPECTED;
        arguments.add(swap.expected());
      }
      if (swap.value() != null) {
        form |= HAS_VALUE;
        arguments.add(swap.value());
      }
      forms[i++] = (byte) ('0' + form);
    }
    return arguments;
  }

  /** Without comments and indents, as it travels with every poll. */
  private static byte[] source() {
    try (InputStream in = requireNonNull(ScriptCall.class.getResourceAsStream("swap.lua"))) {
      return new String(in.readAllBytes(), UTF_8)
          .replaceAll("(?m)^ *(--.*\\R)?", "")
          .getBytes(UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
