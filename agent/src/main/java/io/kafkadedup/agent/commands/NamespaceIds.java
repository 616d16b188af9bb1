package io.kafkadedup.agent.commands;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.kafkadedup.internal.cache.Keys;
import io.kafkadedup.internal.cache.redis.RedisKeyspace;
import io.kafkadedup.internal.config.Settings;
import java.util.regex.Pattern;

/**
 * The keys of a namespace's ids, those of the API among them. The progress marks under the same
 * prefix must stay: an id that outlives its mark, because it was claimed meanwhile or the command
 * was cut short, could stand in for a copy although nobody had handled it.
 */
final class NamespaceIds implements AutoCloseable {
  private final RedisKeyspace keyspace;
  private final String prefix;
  private final Pattern idKey;

  NamespaceIds(Settings settings, String namespace) {
    prefix = new Keys(namespace).prefix();
    idKey = Pattern.compile(Pattern.quote(prefix) + "(:once:)?.{12}", Pattern.DOTALL);
    keyspace = new RedisKeyspace(settings);
  }

  long count() {
    return keyspace.count(prefix, this::isId);
  }

  long delete() {
    return keyspace.delete(prefix, this::isId);
  }

  private boolean isId(byte[] key) {
    return idKey.matcher(new String(key, ISO_8859_1)).matches();
  }

  @Override
  public void close() {
    keyspace.close();
  }
}
