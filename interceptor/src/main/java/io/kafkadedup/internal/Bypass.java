package io.kafkadedup.internal;

import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/** Recognises the records that are never checked: tombstones, and those with a bypass header. */
public final class Bypass {
  private final String[] prefixes;

  public Bypass(List<String> prefixes) {
    this.prefixes = prefixes.toArray(new String[0]);
  }

  public boolean applies(ConsumerRecord<?, ?> record) {
    if (record.value() == null) {
      return true;
    }
    for (Header header : record.headers().toArray()) {
      String name = header.key();
      for (String prefix : prefixes) {
        if (name.startsWith(prefix)) {
          return true;
        }
      }
    }
    return false;
  }
}
