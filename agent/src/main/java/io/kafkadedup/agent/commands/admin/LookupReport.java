package io.kafkadedup.agent.commands.admin;

import com.fasterxml.jackson.core.JsonGenerator;
import io.kafkadedup.agent.commands.support.CommandReport;
import io.kafkadedup.agent.commands.support.TimeFormat;
import io.kafkadedup.internal.facade.StoredId;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The result of {@code lookup}: what Redis or the journal holds for some ids. */
final class LookupReport implements CommandReport {
  /** By the id as it was typed. The value is null if the id is not stored. */
  private final Map<String, @Nullable StoredId> results = new LinkedHashMap<>();

  private final String namespace;
  private final Instant now;

  LookupReport(String namespace, Instant now) {
    this.namespace = namespace;
    this.now = now;
  }

  void add(String id, @Nullable StoredId stored) {
    results.put(id, stored);
  }

  boolean foundAll() {
    return !results.containsValue(null);
  }

  @Override
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    results.forEach((id, stored) -> lines.add(id + ": " + describe(stored)));
    return lines;
  }

  private String describe(@Nullable StoredId stored) {
    if (stored == null) {
      return "not remembered";
    }
    Instant expiry = stored.expiry;
    return "first copy at "
        + stored
        + (expiry == null
            ? ", expiry unknown"
            : ", expires "
                + format(expiry)
                + " (in "
                + TimeFormat.roughly(millisUntil(expiry))
                + ")");
  }

  @Override
  public void writeFields(JsonGenerator json) throws IOException {
    json.writeStringField("namespace", namespace);
    json.writeArrayFieldStart("ids");
    for (Map.Entry<String, @Nullable StoredId> result : results.entrySet()) {
      StoredId stored = result.getValue();
      json.writeStartObject();
      json.writeStringField("id", result.getKey());
      json.writeBooleanField("found", stored != null);
      if (stored != null) {
        json.writeStringField("topic", stored.topic);
        json.writeNumberField("partition", stored.partition);
        json.writeNumberField("offset", stored.offset);
        if (stored.expiry != null) {
          json.writeStringField("expires_at", format(stored.expiry));
          json.writeNumberField("expires_in_ms", millisUntil(stored.expiry));
        }
      }
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static String format(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  private long millisUntil(Instant expiry) {
    return Math.max(0, Duration.between(now, expiry).toMillis());
  }
}
