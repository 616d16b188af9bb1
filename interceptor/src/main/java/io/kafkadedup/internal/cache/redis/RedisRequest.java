package io.kafkadedup.internal.cache.redis;

import io.lettuce.core.protocol.Command;
import java.util.List;

/** One Redis command, and what to do with its reply. It may be resent, also to another server. */
interface RedisRequest {

  /** The key that decides which server gets it. */
  byte[] key();

  /** Builds the command. Unless {@code knowsScript}, it must carry the script's source. */
  Command<byte[], byte[], List<Object>> command(boolean knowsScript);

  /**
   * Handles the reply. A request that was {@code resent} may have run before, with its reply lost.
   */
  default void complete(List<Object> reply, boolean resent) {}
}
