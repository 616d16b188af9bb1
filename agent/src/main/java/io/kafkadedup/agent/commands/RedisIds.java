package io.kafkadedup.agent.commands;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.cache.KeyCodec;
import io.kafkadedup.internal.cache.LocationCodec;
import io.kafkadedup.internal.cache.redis.RedisKeyspace;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.ClaimStore;
import io.kafkadedup.internal.rule.RecordLocation;
import io.kafkadedup.internal.wiring.StoreFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * The keys of a namespace's ids, those of the API among them. The progress marks under the same
 * prefix must stay: an id that outlives its mark, because it was claimed meanwhile or the command
 * was cut short, could stand in for a copy although nobody had handled it.
 */
final class RedisIds implements Remembered {
  private final DedupSettings settings;
  private final String namespace;
  private final String topic;
  private final KeyCodec keys;
  private final Pattern idKey;

  RedisIds(DedupSettings settings, String topic) {
    this.settings = settings;
    this.namespace = requireNonNull(settings.namespace());
    this.topic = topic;
    keys = new KeyCodec(namespace);
    idKey = Pattern.compile(Pattern.quote(keys.prefix()) + "(:once:)?.{12}", Pattern.DOTALL);
  }

  @Override
  public void lookUp(List<IdArgument> ids, LookupReport report) {
    LocationCodec positions = new LocationCodec(settings.scope());
    try (RedisKeyspace keyspace = RedisKeyspace.forReading(settings)) {
      for (IdArgument id : ids) {
        RecordLocation first = null;
        Duration left = null;
        for (int i = 0; first == null && i < id.fingerprints.size(); i++) {
          byte[] key = keys.idKey(id.fingerprints.get(i).high, id.fingerprints.get(i).low);
          byte[] value = keyspace.read(key);
          first = value == null ? null : positions.decode(value, topic);
          left = first == null ? null : keyspace.timeToLive(key);
        }
        report.add(id.text, first, left, Instant.now());
      }
    }
  }

  @Override
  public Map<String, Boolean> forget(List<IdArgument> ids) {
    Map<String, Boolean> found = new LinkedHashMap<>();
    try (ClaimStore store = StoreFactory.open(settings, namespace, System::currentTimeMillis)) {
      for (IdArgument id : ids) {
        for (Fingerprint each : id.fingerprints) {
          found.merge(id.text, store.forget(each.high, each.low), Boolean::logicalOr);
        }
      }
    }
    return found;
  }

  @Override
  public long count() {
    try (RedisKeyspace keyspace = new RedisKeyspace(settings)) {
      return keyspace.count(keys.prefix(), this::isId);
    }
  }

  @Override
  public long forgetAll() {
    try (RedisKeyspace keyspace = new RedisKeyspace(settings)) {
      return keyspace.delete(keys.prefix(), this::isId);
    }
  }

  private boolean isId(byte[] key) {
    return idKey.matcher(new String(key, ISO_8859_1)).matches();
  }

  @Override
  public void close() {}
}
