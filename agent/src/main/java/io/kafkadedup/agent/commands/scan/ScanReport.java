package io.kafkadedup.agent.commands.scan;

import static io.kafkadedup.agent.commands.support.TimeFormat.DAY;
import static io.kafkadedup.agent.commands.support.TimeFormat.HOUR;
import static io.kafkadedup.agent.commands.support.TimeFormat.MINUTE;
import static io.kafkadedup.agent.commands.support.TimeFormat.SECOND;

import com.fasterxml.jackson.core.JsonGenerator;
import io.kafkadedup.agent.commands.support.CommandOutput;
import io.kafkadedup.agent.commands.support.CommandReport;
import io.kafkadedup.agent.commands.support.TimeFormat;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The result of {@code scan} with a key: the counts of duplicates, and advice on the settings. */
final class ScanReport implements CommandReport {
  /** For wherever {@code scan} advises or uses a key that includes the whole value. */
  static final String CONTENT_KEY_NOTE =
      "If your consumer deserializes values into a class of its own, a content key sees only the"
          + " fields that the class maps. Records that differ only in other fields would be lost. To"
          + " see what it sees, scan with --command-property value.deserializer=CLASS and"
          + " --class-path APP.jar.";

  private static final long NO_BOUND = Long.MAX_VALUE;
  private static final long[] BOUNDS = {
    100, SECOND, 10 * SECOND, MINUTE, 10 * MINUTE, HOUR, 6 * HOUR, DAY, NO_BOUND
  };
  private static final int MAX_BAR_WIDTH = 40;

  private final Collection<String> topics;
  private final @Nullable Instant from;
  private final IdExtractor extractor;
  private final DuplicateStats stats;

  ScanReport(
      Collection<String> topics,
      @Nullable Instant from,
      IdExtractor extractor,
      DuplicateStats stats) {
    this.topics = topics;
    this.from = from;
    this.extractor = extractor;
    this.stats = stats;
  }

  @Override
  public List<String> lines() {
    long duplicates = stats.duplicates();
    List<String> lines = new ArrayList<>();
    if (stats.keyLooksWrong()) {
      lines.add(wrongKey());
      lines.add("");
    }
    lines.add("Scan of " + String.join(", ", topics) + (from == null ? "" : " from " + from));
    lines.add("");
    lines.add(String.format(Locale.ROOT, "%-22s %,13d", "records", extractor.records));
    lines.add(row("unique", stats.unique(), extractor.records, "records"));
    lines.add(row("duplicates", duplicates, extractor.records, "records"));
    lines.add(row("  in another partition", stats.inOtherPartition(), duplicates, "duplicates"));
    lines.add(row("  content differs", stats.withOtherContent(), duplicates, "duplicates"));
    lines.add(row("without an id", extractor.noId, extractor.records, "records"));
    lines.add(row("bypassed", extractor.bypassed, extractor.records, "records"));
    if (hasAdvice()) {
      lines.add("");
      lines.add("Time from the first copy");
      addHistogram(lines);
      lines.add("");
      lines.add("To catch 99%: " + advice(99));
      lines.add("To catch all: " + advice(100));
      lines.add("Cache:        cache.method=" + cacheMethod() + ", because " + whyThatCache());
    }
    for (String note : notes()) {
      lines.add("");
      lines.add(note);
    }
    return lines;
  }

  private void addHistogram(List<String> lines) {
    for (int i = 0; i < BOUNDS.length; i++) {
      String label =
          BOUNDS[i] == NO_BOUND
              ? "over " + TimeFormat.asSetting(BOUNDS[i - 1])
              : "up to " + TimeFormat.asSetting(BOUNDS[i]);
      String bar =
          "#".repeat((int) Math.ceil(MAX_BAR_WIDTH * share(bucket(i), stats.duplicates())));
      lines.add(
          String.format(Locale.ROOT, "  %-20s %,13d  %s", label, bucket(i), bar).stripTrailing());
    }
  }

  private String cacheMethod() {
    return stats.inOtherPartition() == 0 ? "kafka" : "redis";
  }

  private String whyThatCache() {
    return stats.inOtherPartition() == 0
        ? "every copy is in its first copy's partition"
        : "kafka would miss the copies in another partition";
  }

  private String advice(int percent) {
    return String.format(
        Locale.ROOT,
        "ttl=%s cache.max.ids=%d window=%s",
        TimeFormat.asSetting(ttlMs(percent)),
        stats.distances.percentile(percent),
        TimeFormat.asSetting(windowMs(percent)));
  }

  @Override
  public void writeFields(JsonGenerator json) throws IOException {
    long duplicates = stats.duplicates();
    CommandReport.writeTexts(json, "topics", topics);
    json.writeStringField("from", from == null ? null : from.toString());
    json.writeNumberField("records", extractor.records);
    json.writeNumberField("unique", stats.unique());
    json.writeNumberField("duplicates", duplicates);
    json.writeNumberField("no_id", extractor.noId);
    json.writeNumberField("bypassed", extractor.bypassed);
    json.writeNumberField("other_partition", stats.inOtherPartition());
    json.writeNumberField("other_partition_share", share(stats.inOtherPartition(), duplicates));
    json.writeNumberField("different_content", stats.withOtherContent());
    json.writeBooleanField("key_looks_wrong", stats.keyLooksWrong());
    CommandReport.writeTexts(json, "compare", stats.differingPair());
    json.writeArrayFieldStart("histogram");
    for (int i = 0; i < BOUNDS.length; i++) {
      json.writeStartObject();
      json.writeObjectField("up_to_ms", BOUNDS[i] == NO_BOUND ? null : BOUNDS[i]);
      json.writeNumberField("duplicates", bucket(i));
      json.writeEndObject();
    }
    json.writeEndArray();
    writeAdvice(json, "catch_99", 99);
    writeAdvice(json, "catch_all", 100);
    json.writeStringField("cache_method", hasAdvice() ? cacheMethod() : null);
    json.writeBooleanField("estimated", stats.oneIn() > 1);
    json.writeNumberField("sampled_one_in", stats.oneIn());
    List<String> notes = notes();
    if (stats.keyLooksWrong()) {
      notes.add(0, wrongKey());
    }
    CommandReport.writeTexts(json, "notes", notes);
  }

  private void writeAdvice(JsonGenerator json, String name, int percent) throws IOException {
    if (!hasAdvice()) {
      json.writeNullField(name);
      return;
    }
    json.writeObjectFieldStart(name);
    json.writeNumberField("gap_ms", stats.gaps.percentile(percent));
    json.writeStringField("ttl", TimeFormat.asSetting(ttlMs(percent)));
    json.writeNumberField("ttl_ms", ttlMs(percent));
    json.writeNumberField("cache_max_ids", stats.distances.percentile(percent));
    json.writeStringField("window", TimeFormat.asSetting(windowMs(percent)));
    json.writeNumberField("window_ms", windowMs(percent));
    json.writeEndObject();
  }

  private List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (stats.oneIn() > 1) {
      notes.add(
          String.format(
              Locale.ROOT,
              "These are estimates from 1 in %d ids, because not all fitted in memory; only records,"
                  + " those without an id and those bypassed are exact. A rare late copy may have"
                  + " been missed. For exact figures, raise --max-ids and java's -Xmx, or use"
                  + " --from.",
              stats.oneIn()));
    }
    if (stats.withOtherContent() > 0 && !stats.keyLooksWrong()) {
      notes.add(
          "Some copies differ in content from the first. "
              + comparison()
              + " If they are different events, the key is wrong, and deduplicating by it would"
              + " lose them.");
    }
    if (extractor.hasContentKey) {
      notes.add(CONTENT_KEY_NOTE);
    }
    if (extractor.noIdExample != null) {
      notes.add("The first record found without an id is " + extractor.noIdExample + ".");
    }
    return notes;
  }

  private String wrongKey() {
    return String.format(
        "The key looks wrong: it finds only %s in %s, and most records differ in content from the"
            + " first with their id. %s If they are different events, this key would lose records."
            + " To find a better one, scan without a key.",
        CommandOutput.count(stats.unique(), "id"),
        CommandOutput.count(stats.unique() + stats.duplicates(), "record"),
        comparison());
  }

  private String comparison() {
    return "Compare " + String.join(" with ", stats.differingPair()) + ".";
  }

  private boolean hasAdvice() {
    return stats.gaps.total() > 0 && !stats.keyLooksWrong();
  }

  private long bucket(int i) {
    return stats.withGapUpTo(BOUNDS[i]) - (i == 0 ? 0 : stats.withGapUpTo(BOUNDS[i - 1]));
  }

  private long ttlMs(int percent) {
    long gap = stats.gaps.percentile(percent);
    // A cache keeps its TTL only to half a second or 1%.
    return Math.min(TimeFormat.roundUp(gap + Math.max(500, gap / 99)), TimeFormat.MAX_TTL_MS);
  }

  private long windowMs(int percent) {
    return Math.min(
        TimeFormat.roundUp(Math.max(1, stats.gaps.percentile(percent))), TimeFormat.MAX_TTL_MS);
  }

  private static String row(String label, long count, long whole, String noun) {
    String row = String.format(Locale.ROOT, "%-22s %,13d", label, count);
    return whole == 0
        ? row
        : String.format(Locale.ROOT, "%s  %5.1f%% of %s", row, 100 * share(count, whole), noun);
  }

  private static double share(long count, long whole) {
    return whole == 0 ? 0 : (double) count / whole;
  }
}
