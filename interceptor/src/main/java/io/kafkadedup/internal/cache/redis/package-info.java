/**
 * {@code cache.method=redis}, on Lettuce's plain connections. Not API.
 *
 * <p>Consumers with an equal {@code RedisConfig} share a {@code RedisConnectionManager}. Two kinds
 * of thread use it, and they meet in its {@code ConnectionState}.
 *
 * <p>A poll's thread splits its swaps into {@code SwapScript}s. The {@code RequestRouter} sends
 * each over the {@code NodeConnection} of the server that holds its keys, all in one {@code
 * PipelinedRequest}, and follows Cluster redirects. The commands send their requests the same way,
 * through {@code RedisKeyAdmin}.
 *
 * <p>The manager's own thread, the {@code ConnectionMonitor}, does everything that may take long.
 * It asks a {@code TopologyDiscovery} which servers are masters (the {@code SlotMap}), has the
 * {@code ShardingDetector} find out how many keys one script may hold, keeps idle connections
 * alive, and reconnects. While it knows that Redis is down, polls fail at once instead of waiting.
 */
@NullMarked
package io.kafkadedup.internal.cache.redis;

import org.jspecify.annotations.NullMarked;
