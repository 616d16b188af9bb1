package io.kafkadedup.internal.cache.redis;

import io.lettuce.core.protocol.Command;
import java.util.List;

/** What one command asks. It may be sent again, also to another server. */
interface RedisRequest {

  /** The key that decides which server gets it. */
  byte[] key();

  /** A new command. The server may know no script of ours, unless {@code knowsScript}. */
  Command<byte[], byte[], List<Object>> command(boolean knowsScript);

  /** Takes the reply. A request that was {@code resent} may have run before, unheard. */
  default void complete(List<Object> reply, boolean resent) {}
}
