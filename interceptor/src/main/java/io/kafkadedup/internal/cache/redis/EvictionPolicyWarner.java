package io.kafkadedup.internal.cache.redis;

import io.kafkadedup.internal.CacheFailure;
import io.kafkadedup.internal.UserText;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns once if a server's {@code maxmemory-policy} may evict ids early. It reads {@code INFO},
 * because hosted servers often refuse {@code CONFIG}.
 */
final class EvictionPolicyWarner {
  private static final Logger LOG = LoggerFactory.getLogger(EvictionPolicyWarner.class);
  private static final Pattern POLICY = Pattern.compile("maxmemory_policy:([\\w-]+)");

  private boolean done;

  void check(NodeConnection node, Deadline deadline) {
    Matcher policy = POLICY.matcher(done ? "" : memoryInfo(node, deadline));
    if (policy.find() && !policy.group(1).equals("noeviction")) {
      done = true;
      LOG.warn(
          "Redis at {} has the eviction policy {}: when it is full it drops ids early, and their"
              + " duplicates pass unnoticed. Set maxmemory-policy to noeviction",
          UserText.printable(node.address.toString()),
          policy.group(1));
    }
  }

  private String memoryInfo(NodeConnection node, Deadline deadline) {
    try {
      return node.call(redis -> redis.info("memory"), deadline);
    } catch (CacheFailure notAllowed) {
      if (RedisErrors.is(RedisErrors.CONNECTION, notAllowed)) {
        // twemproxy hangs up at a command that it does not know.
        done = true;
        node.close();
      }
      return "";
    }
  }
}
