package io.kafkadedup.internal.locate;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hashing;
import io.kafkadedup.internal.config.Scope;
import io.kafkadedup.spi.IdLocator;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Turns the records of one topic into 96-bit fingerprints. For one thread at a time. */
public final class Fingerprinter {
  private final String header;
  private final String space;
  private final Scope scope;
  private HashValue128 last = new HashValue128(0, 0);

  private Fingerprinter(String key, String namespace, Scope scope, String topic) {
    this.header = key.substring(key.indexOf(':') + 1);
    this.space = scope == Scope.NAMESPACE ? namespace : namespace + "\0" + topic + "\0" + key;
    this.scope = scope;
  }

  public static Fingerprinter of(
      UniqueKey key, boolean recursive, String namespace, Scope scope, String topic) {
    return new Fingerprinter(key.toString(), namespace, scope, topic);
  }

  public static Fingerprinter of(IdLocator locator, String namespace, Scope scope, String topic) {
    return new Fingerprinter(locator.getClass().getName(), namespace, scope, topic);
  }

  /** Loads and runs the code that records will need, so that a broken class path shows at start. */
  public static void link() {
    new Fingerprinter("", "", Scope.TOPIC, "").hash(0, new byte[1]);
  }

  /** Whether the record has an id; if so, see {@link #high} and {@link #low}. Never throws. */
  public boolean locate(ConsumerRecord<?, ?> record) {
    Header found = record.headers().lastHeader(header);
    return found != null && found.value() != null && hash(record.partition(), found.value());
  }

  /** The same for an id that an operator typed, one text for each part of a composite. */
  public boolean locate(int partition, List<String> parts) {
    return hash(partition, parts.get(0).getBytes(UTF_8));
  }

  private boolean hash(int partition, byte[] id) {
    last =
        Hashing.xxh3_128()
            .hashStream()
            .putString(space)
            .putInt(scope == Scope.PARTITION ? partition : -1)
            .putByteArray(id)
            .get();
    return id.length > 0;
  }

  public long high() {
    return last.getMostSignificantBits();
  }

  public int low() {
    return (int) last.getLeastSignificantBits();
  }

  /** The likely reason why a record has no id. It quotes nothing from the record. */
  public String whyNoId(ConsumerRecord<?, ?> record) {
    return "it has no header " + header;
  }

  /** The id as short text, for those who asked to see ids. */
  public @Nullable String idText(ConsumerRecord<?, ?> record) {
    return locate(record) ? new String(record.headers().lastHeader(header).value(), UTF_8) : null;
  }
}
