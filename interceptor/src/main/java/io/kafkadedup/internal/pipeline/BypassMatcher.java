package io.kafkadedup.internal.pipeline;

import java.util.BitSet;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/** Recognises the records that are never checked: tombstones, and those with a bypass header. */
public final class BypassMatcher {
  private final String[] prefixes;

  /** The first characters of the prefixes. Most headers are ruled out by this alone. */
  private final BitSet initials = new BitSet();

  public BypassMatcher(List<String> prefixes) {
    this.prefixes = prefixes.toArray(new String[0]);
    prefixes.forEach(prefix -> initials.set(prefix.charAt(0)));
  }

  public boolean matches(ConsumerRecord<?, ?> record) {
    if (record.value() == null) {
      return true;
    }
    for (Header header : record.headers().toArray()) {
      String name = header.key();
      if (name.isEmpty() || !initials.get(name.charAt(0))) {
        continue;
      }
      for (String prefix : prefixes) {
        if (name.startsWith(prefix)) {
          return true;
        }
      }
    }
    return false;
  }
}
