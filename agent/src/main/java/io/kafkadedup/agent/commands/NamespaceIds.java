package io.kafkadedup.agent.commands;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.cache.Keys;
import io.kafkadedup.internal.cache.redis.RedisKeyspace;
import io.kafkadedup.internal.config.Settings;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongBiFunction;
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
    return scan((node, keys) -> keys.size());
  }

  long delete() {
    return scan((node, keys) -> keys.isEmpty() ? 0 : call("unlink", node, keys));
  }

  private boolean isId(byte[] key) {
    return idKey.matcher(new String(key, ISO_8859_1)).matches();
  }

  private long scan(ToLongBiFunction<Object, List<byte[]>> action) {
    ToLongBiFunction<Object, List<byte[]>> onIds =
        (node, keys) ->
            action.applyAsLong(node, keys.stream().filter(this::isId).collect(toList()));
    return call("scan", prefix, onIds);
  }

  /** The keyspace's public methods select by prefix alone, which would include the marks. */
  private long call(String name, Object... arguments) {
    Method method =
        Arrays.stream(RedisKeyspace.class.getDeclaredMethods())
            .filter(candidate -> candidate.getName().equals(name))
            .findFirst()
            .orElseThrow();
    method.setAccessible(true);
    try {
      return (Long) method.invoke(keyspace, arguments);
    } catch (InvocationTargetException e) {
      throw (RuntimeException) e.getCause();
    } catch (IllegalAccessException e) {
      throw new LinkageError(name, e);
    }
  }

  @Override
  public void close() {
    keyspace.close();
  }
}
