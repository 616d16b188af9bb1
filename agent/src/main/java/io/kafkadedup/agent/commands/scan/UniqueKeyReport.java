package io.kafkadedup.agent.commands.scan;

import com.fasterxml.jackson.core.JsonGenerator;
import io.kafkadedup.agent.commands.scan.UniqueKeyCandidate.FieldKind;
import io.kafkadedup.agent.commands.support.CommandOutput;
import io.kafkadedup.agent.commands.support.CommandReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The result of {@code scan} without a key: the ranked candidates. It shows field names, but no
 * values.
 */
final class UniqueKeyReport implements CommandReport {
  private static final int MAX_ROWS = 12;
  private static final int SMALL_SAMPLE = 100;

  private final Collection<String> topics;
  private final RecordSample sample;
  private final List<UniqueKeyCandidate> candidates;
  private final @Nullable UniqueKeyCandidate best;

  UniqueKeyReport(Collection<String> topics, RecordSample sample) {
    this.topics = topics;
    this.sample = sample;
    candidates = UniqueKeyRanker.of(sample);
    best = candidates.stream().filter(c -> c.kind == FieldKind.EVENT_ID).findFirst().orElse(null);
  }

  @Override
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add(
        "Keys for "
            + String.join(", ", topics)
            + ", from a sample of "
            + CommandOutput.count(sample.size(), "record"));
    if (!candidates.isEmpty()) {
      lines.add("");
      addTable(lines);
    }
    for (String note : notes()) {
      lines.add("");
      lines.addAll(List.of(note.replaceAll("(.{1,80})( |$)", "$1\n").split("\n")));
    }
    if (best != null) {
      lines.add("");
      lines.add("Settings to paste:");
      lines.add("");
      lines.addAll(settings());
    }
    return lines;
  }

  private void addTable(List<String> lines) {
    List<UniqueKeyCandidate> shown = candidates.subList(0, Math.min(MAX_ROWS, candidates.size()));
    int width = shown.stream().mapToInt(c -> c.key.length()).reduce(9, Math::max);
    String row = "%-" + width + "s  %7s  %8s  %7s  %12s  %s";
    lines.add(
        String.format(
            row, "candidate", "present", "distinct", "repeats", "same content", "looks like"));
    for (UniqueKeyCandidate c : shown) {
      lines.add(
          String.format(
              row,
              c.key,
              percent(c.present, c.records),
              percent(c.distinct, c.present),
              String.format(Locale.ROOT, "%,d", c.repeats()),
              percent(c.repeats() - c.differing, c.repeats()),
              c.kind.words));
    }
    if (shown.size() < candidates.size()) {
      lines.add("and " + (candidates.size() - shown.size()) + " more, which --json lists");
    }
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (best != null) {
      notes.add(verdict(best));
      notes.add(
          "A sample cannot prove a key right. Scan the whole topic with --unique-key, which also"
              + " advises a ttl, and run with action=count before you drop anything.");
    } else if (sample.size() < 2) {
      notes.add("Found no key: there are too few records to compare.");
    } else {
      notes.add(
          "Found no event id. Do not deduplicate by an entity's id or a timestamp: different"
              + " events share them, and would be lost.");
      notes.add(
          "Have the producer add an id. Or try two fields together, such as an entity's id and"
              + " its version (--unique-key A+B); or, if no two events are ever alike,"
              + " --unique-key record:content.");
      notes.add(ScanReport.CONTENT_KEY_NOTE);
    }
    candidates.stream()
        .filter(UniqueKeyCandidate::mayStillBeEventId)
        .limit(1)
        .forEach(
            c ->
                notes.add(
                    String.format(
                        "%s is named like an event's id, but records that share it differ. If"
                            + " they differ only in a detail such as the sender's host, it is the"
                            + " key. Scanning with it names two records to compare.",
                        c.key)));
    if (sample.size() > 1
        && candidates.stream().allMatch(c -> c.key.matches("(header|key|record):.*"))) {
      notes.add(
          "No fields were found in the values. For Avro or Protobuf, name the deserializer with"
              + " --command-property value.deserializer=CLASS and --class-path.");
    }
    if (sample.unreadable > 0) {
      notes.add(
          "A deserializer failed on " + CommandOutput.count(sample.unreadable, "record") + ".");
    }
    return notes;
  }

  private String verdict(UniqueKeyCandidate c) {
    StringBuilder text = new StringBuilder(c.key + " looks like the event's id.");
    if (c.repeats() == 0) {
      text.append(" No two records share it: either the sample has no duplicates, or each send")
          .append(" gets a new one.");
    } else {
      text.append(" By it, the sample has ")
          .append(CommandOutput.count(c.repeats(), "duplicate"))
          .append('.');
    }
    if (c.restamped > 0) {
      text.append(" Copies that differ only in times, retry counts, traces or layout count as the")
          .append(" same content; check that they are the same event.");
    }
    if (c.differing > 0) {
      text.append(" But it would drop ")
          .append(CommandOutput.count(c.differing, "record"))
          .append(" whose content differs from the first.");
    }
    if (c.present < c.records) {
      text.append(" It is missing from ")
          .append(CommandOutput.count(c.records - c.present, "record"))
          .append(", which would not be checked.");
    }
    if (c.heuristics.namesAnEntity()) {
      text.append(" Its name suggests that several events may come to share it.");
    } else if (!c.heuristics.isId()) {
      text.append(" Neither its name nor its form is an id's, so check that it is meant as one.");
    }
    if (c.records < SMALL_SAMPLE) {
      text.append(" In so few records, any field may be distinct by chance.");
    }
    return text.toString();
  }

  /** Lines of a properties file, for a consumer and the agent alike. */
  private List<String> settings() {
    return best == null
        ? List.of()
        : List.of(
            "dedup.topics=" + String.join(",", topics).replace(".", "[.]"),
            "dedup.unique.key=" + best.key.replace("\\", "\\\\"));
  }

  @Override
  public void writeFields(JsonGenerator json) throws IOException {
    CommandReport.writeTexts(json, "topics", topics);
    json.writeNumberField("records", sample.size());
    json.writeNumberField("bypassed", sample.bypassed);
    json.writeNumberField("unreadable", sample.unreadable);
    json.writeArrayFieldStart("candidates");
    for (UniqueKeyCandidate c : candidates) {
      json.writeStartObject();
      json.writeStringField("unique_key", c.key);
      json.writeStringField("kind", c.kind.name().toLowerCase(Locale.ROOT));
      json.writeNumberField("present", c.present);
      json.writeNumberField("distinct", c.distinct);
      json.writeNumberField("repeats", c.repeats());
      json.writeNumberField("same_content", c.repeats() - c.differing);
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeStringField("unique_key", best == null ? null : best.key);
    CommandReport.writeTexts(json, "settings", settings());
    CommandReport.writeTexts(json, "notes", notes());
  }

  /** Rounded down, so that 100% means all. */
  private static String percent(long count, long whole) {
    if (whole == 0) {
      return "-";
    }
    long perMille = 1000 * count / whole;
    return String.format(Locale.ROOT, "%.1f%%", perMille / 10.0);
  }
}
