package io.kafkadedup.internal.facade;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.cache.KeyCodec;
import io.kafkadedup.internal.cache.LocationCodec;
import io.kafkadedup.internal.cache.redis.RedisConnectionRegistry;
import io.kafkadedup.internal.cache.redis.RedisKeyAdmin;
import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.rule.RecordLocation;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * A namespace's ids in Redis, those of the {@code Deduplicator} API included.
 *
 * <p>It never deletes a checkpoint. An id can survive {@link #forgetAll}, if it is stored meanwhile
 * or the command is cut short. Without the checkpoint, nothing would show that its first copy was
 * never committed, so a later copy would be dropped and the record lost.
 */
final class RedisIdAdmin implements IdAdmin {
  private final RedisConnectionRegistry connections;
  private final DedupSettings settings;
  private final KeyCodec keyCodec;

  RedisIdAdmin(RedisConnectionRegistry connections, DedupSettings settings) {
    this.connections = connections;
    this.settings = settings;
    this.keyCodec = new KeyCodec(requireNonNull(settings.namespace()));
  }

  @Override
  public Map<Fingerprint, StoredId> find(String topic, int partition, Collection<Fingerprint> ids) {
    LocationCodec locationCodec = new LocationCodec(settings.scope());
    Map<Fingerprint, StoredId> found = new HashMap<>();
    try (RedisKeyAdmin keyspace = connections.openKeyAdmin(settings, /* readOnly= */ true)) {
      for (Fingerprint id : ids) {
        byte[] key = keyCodec.idKey(id.high, id.low);
        byte[] value = keyspace.read(key);
        RecordLocation firstCopy = value == null ? null : locationCodec.decode(value, topic);
        if (firstCopy != null) {
          Duration ttl = keyspace.timeToLive(key);
          found.put(id, new StoredId(firstCopy, ttl == null ? null : Instant.now().plus(ttl)));
        }
      }
    }
    return found;
  }

  @Override
  public Set<Fingerprint> forget(String topic, int partition, Collection<Fingerprint> ids) {
    Set<Fingerprint> existed = new HashSet<>();
    try (RedisKeyAdmin keyspace = open()) {
      for (Fingerprint id : ids) {
        if (keyspace.delete(keyCodec.idKey(id.high, id.low))) {
          existed.add(id);
        }
      }
    }
    return existed;
  }

  @Override
  public long count() {
    try (RedisKeyAdmin keyspace = open()) {
      return keyspace.count(keyCodec.prefix(), keyCodec::isIdKey);
    }
  }

  @Override
  public long forgetAll() {
    try (RedisKeyAdmin keyspace = open()) {
      return keyspace.deleteAll(keyCodec.prefix(), keyCodec::isIdKey);
    }
  }

  private RedisKeyAdmin open() {
    return connections.openKeyAdmin(settings, /* readOnly= */ false);
  }

  @Override
  public void close() {}
}
