package io.kafkadedup.internal.locate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Fingerprints as text, under a scope in which they depend on nothing but the id. */
final class Ids {
  static final String NONE = "no id";

  private Ids() {}

  static Fingerprinter fingerprinter(String key, boolean recursive) {
    return Fingerprinter.of(UniqueKey.parse(key), recursive, "group", IdScope.NAMESPACE, "topic");
  }

  /** A record with headers given as names and values in turn; a value is text, bytes or null. */
  static ConsumerRecord<Object, Object> record(Object key, Object value, Object... headers) {
    var record = new ConsumerRecord<>("topic", 3, 0, key, value);
    for (int i = 0; i < headers.length; i += 2) {
      Object content = headers[i + 1];
      record
          .headers()
          .add((String) headers[i], content instanceof String s ? utf8(s) : (byte[]) content);
    }
    return record;
  }

  static String fingerprint(Fingerprinter fingerprinter, ConsumerRecord<?, ?> record) {
    return fingerprinter.locate(record) ? last(fingerprinter) : NONE;
  }

  static String fingerprint(String key, ConsumerRecord<?, ?> record) {
    return fingerprint(fingerprinter(key, false), record);
  }

  static String last(Fingerprinter fingerprinter) {
    return String.format("%016x%08x", fingerprinter.high(), fingerprinter.low());
  }

  static String path(String key, Object value) {
    return fingerprint(key, record(null, value));
  }

  static String search(String key, Object value) {
    return fingerprint(fingerprinter(key, true), record(null, value));
  }

  static String content(String ignored, Object value) {
    UniqueKey key = UniqueKey.parse("record:content").ignoring(IgnoredFields.parse(ignored));
    return fingerprint(
        Fingerprinter.of(key, false, "group", IdScope.NAMESPACE, "topic"), record(null, value));
  }

  /** The fingerprint of an object that is itself the id. */
  static String id(Object id) {
    return fingerprint("record:key", record(id, "value"));
  }

  /** The fingerprint of an id that is handed to a {@code Deduplicator}. */
  static String supplied(Object id) {
    Fingerprinter fingerprinter = Fingerprinter.forSuppliedIds("group");
    return fingerprinter.locateSupplied(id) ? last(fingerprinter) : NONE;
  }

  /** The fingerprint of an id that an operator types. */
  static String typed(String... parts) {
    Fingerprinter fingerprinter = fingerprinter("id", false);
    assertThat(fingerprinter.locate(0, List.of(parts))).isTrue();
    return last(fingerprinter);
  }

  static String why(String key, Object value) {
    assertThat(path(key, value)).isEqualTo(NONE);
    return fingerprinter(key, false).whyNoId(record(null, value));
  }

  /** A map that keeps the order of its names and values, and may hold nulls. */
  static Map<Object, Object> map(Object... namesAndValues) {
    Map<Object, Object> map = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      map.put(namesAndValues[i], namesAndValues[i + 1]);
    }
    return map;
  }

  /** JSON, from text with single quotes in the place of double ones. */
  static String json(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }

  static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  /** One byte for each char. */
  static byte[] raw(String text) {
    return text.getBytes(ISO_8859_1);
  }
}
