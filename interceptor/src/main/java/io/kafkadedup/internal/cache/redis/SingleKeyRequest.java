package io.kafkadedup.internal.cache.redis;

import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.NestedMultiOutput;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.util.List;

/** A command that takes one key and returns an integer, such as {@code PTTL} or {@code UNLINK}. */
final class SingleKeyRequest implements RedisRequest {
  private final CommandType type;
  private final byte[] key;
  private long number;

  SingleKeyRequest(CommandType type, byte[] key) {
    this.type = type;
    this.key = key;
  }

  long number() {
    return number;
  }

  @Override
  public byte[] key() {
    return key;
  }

  @Override
  public Command<byte[], byte[], List<Object>> command(boolean knowsScript) {
    ByteArrayCodec codec = ByteArrayCodec.INSTANCE;
    return new Command<>(type, new NestedMultiOutput<>(codec), new CommandArgs<>(codec).add(key));
  }

  @Override
  public void complete(List<Object> reply, boolean resent) {
    number = ((Number) reply.get(0)).longValue();
  }
}
