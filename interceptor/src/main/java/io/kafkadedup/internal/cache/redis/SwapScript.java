package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.spi.Swap;
import io.lettuce.core.codec.Base16;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.NestedMultiOutput;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One run of {@code swap.lua}, which describes the arguments and the reply. */
final class SwapScript implements RedisRequest {
  private static final byte[] SOURCE = source();
  private static final byte[] DIGEST = Base16.digest(SOURCE).getBytes(UTF_8);
  private static final int HAS_TTL = 4;
  private static final int HAS_EXPECTED = 2;
  private static final int HAS_VALUE = 1;

  private final List<? extends Swap> swaps;

  private SwapScript(List<? extends Swap> swaps) {
    this.swaps = swaps;
  }

  /**
   * Splits swaps into scripts of about {@code keysPerCall} keys. All swaps of one key go into the
   * same script, in their order, because separate calls could overtake each other in a proxy or
   * when one is resent. Keys are assigned by hash, which is faster than comparing them.
   */
  static List<SwapScript> split(List<? extends Swap> swaps, int keysPerCall) {
    int calls = (swaps.size() + keysPerCall - 1) / keysPerCall;
    Map<Object, List<Swap>> parts = new LinkedHashMap<>();
    for (Swap swap : swaps) {
      Object part =
          keysPerCall == 1
              ? ByteBuffer.wrap(swap.key())
              : Integer.valueOf(Math.floorMod(Arrays.hashCode(swap.key()), calls));
      parts.computeIfAbsent(part, absent -> new ArrayList<>()).add(swap);
    }
    List<SwapScript> scripts = new ArrayList<>(parts.size());
    parts.values().forEach(part -> scripts.add(new SwapScript(part)));
    return scripts;
  }

  @Override
  public byte[] key() {
    return swaps.get(0).key();
  }

  /** A command that carries the script's source also teaches it to the server. */
  @Override
  public Command<byte[], byte[], List<Object>> command(boolean knowsScript) {
    return new Command<>(
        knowsScript ? CommandType.EVALSHA : CommandType.EVAL,
        new NestedMultiOutput<>(ByteArrayCodec.INSTANCE),
        arguments(knowsScript ? DIGEST : SOURCE));
  }

  /**
   * Tells each refused swap what its key holds. A resent script may find the values of its own
   * first run, whose reply was lost; that is no refusal.
   */
  @Override
  public void complete(List<Object> refused, boolean resent) {
    Map<List<ByteBuffer>, Integer> writers = resent ? lastWriters() : Map.of();
    for (int i = 0; i < refused.size(); i += 2) {
      int number = ((Number) refused.get(i)).intValue();
      Swap swap = swaps.get(number);
      byte[] current = (byte[]) refused.get(i + 1);
      int writer = resent ? writers.getOrDefault(entry(swap.key(), current), -1) : -1;
      if (writer < number) {
        swap.refuse(current);
      } else if (writer > number) {
        // The first run of this script overwrote the key with a later swap, so we cannot know what
        // this swap found there. Fail, so that the records are delivered unchecked.
        throw new CacheFailure(
            RedisErrors.CONNECTION, "Redis carried out a call, but its reply was lost", null);
      }
    }
  }

  /** For each key and value, the number of the last swap that stores it. */
  private Map<List<ByteBuffer>, Integer> lastWriters() {
    Map<List<ByteBuffer>, Integer> writers = new HashMap<>();
    for (int i = 0; i < swaps.size(); i++) {
      byte[] value = swaps.get(i).value();
      if (value != null) {
        writers.put(entry(swaps.get(i).key(), value), i);
      }
    }
    return writers;
  }

  private static List<ByteBuffer> entry(byte[] key, byte[] value) {
    return List.of(ByteBuffer.wrap(key), ByteBuffer.wrap(value));
  }

  private CommandArgs<byte[], byte[]> arguments(byte[] script) {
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
    try (InputStream in = requireNonNull(SwapScript.class.getResourceAsStream("swap.lua"))) {
      return new String(in.readAllBytes(), UTF_8)
          .replaceAll("(?m)^ *(--.*\\R)?", "")
          .getBytes(UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
