package io.kafkadedup.agent.commands;

import static java.util.stream.Collectors.toList;

import com.fasterxml.jackson.core.JsonGenerator;
import io.kafkadedup.internal.rule.RecordLocation;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What Redis holds for some ids. */
final class LookupReport implements CommandReport {
  private static final class LookupRow {
    final String id;
    final @Nullable RecordLocation first;
    final @Nullable Duration left;
    final Instant now;

    LookupRow(String id, @Nullable RecordLocation first, @Nullable Duration left, Instant now) {
      this.id = id;
      this.first = first;
      this.left = left;
      this.now = now;
    }

    String expiry(Duration after) {
      return now.plus(after).truncatedTo(ChronoUnit.SECONDS).toString();
    }

    String line() {
      if (first == null) {
        return id + ": not remembered";
      }
      String expiry =
          left == null
              ? "expiry unknown"
              : "expires " + expiry(left) + " (in " + TimeFormat.roughly(left.toMillis()) + ")";
      return id + ": first copy at " + first + ", " + expiry;
    }
  }

  private final List<LookupRow> rows = new ArrayList<>();
  private final String namespace;

  LookupReport(String namespace) {
    this.namespace = namespace;
  }

  void add(String id, @Nullable RecordLocation first, @Nullable Duration left, Instant now) {
    rows.add(new LookupRow(id, first, left, now));
  }

  boolean foundAll() {
    return rows.stream().allMatch(row -> row.first != null);
  }

  @Override
  public List<String> lines() {
    return rows.stream().map(LookupRow::line).collect(toList());
  }

  @Override
  public void writeFields(JsonGenerator json) throws IOException {
    json.writeStringField("namespace", namespace);
    json.writeArrayFieldStart("ids");
    for (LookupRow row : rows) {
      json.writeStartObject();
      json.writeStringField("id", row.id);
      json.writeBooleanField("found", row.first != null);
      if (row.first != null) {
        json.writeStringField("topic", row.first.partitionEpoch().topic());
        json.writeNumberField("partition", row.first.partitionEpoch().partition());
        json.writeNumberField("offset", row.first.offset());
      }
      if (row.left != null) {
        json.writeStringField("expires_at", row.expiry(row.left));
        json.writeNumberField("expires_in_ms", row.left.toMillis());
      }
      json.writeEndObject();
    }
    json.writeEndArray();
  }
}
