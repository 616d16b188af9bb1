package io.kafkadedup.internal;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Guesses from a field's name and a few of its values what it is: an id, a time, an amount. Both
 * {@code scan} and a consumer's check for conflicts go by it.
 */
public final class FieldHeuristics {
  private static final Pattern BETWEEN_WORDS =
      Pattern.compile("[^\\p{Alnum}]+|(?<=[\\p{Lower}\\d])(?=\\p{Upper})");

  private static final Pattern UUID_OR_ULID =
      Pattern.compile(
          "\\p{XDigit}{8}(-?\\p{XDigit}{4}){3}-?\\p{XDigit}{12}|[0-7][0-9A-HJKMNP-TV-Z]{25}");
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{4}[-/]\\d\\d[-/]\\d\\d|\\d\\d[./]\\d\\d[./]\\d{4})([T ][\\d:.,]+ ?(Z|UTC|[+-][\\d:]+)?(\\[.*])?)?");

  /** Seconds to nanoseconds, from 2001 to 2033. */
  private static final Pattern EPOCH = Pattern.compile("1\\d{9}(\\d{3}){0,3}(\\.\\d+)?");

  private static final Pattern FRACTION = Pattern.compile("-?\\d+\\.\\d+([eE][+-]?\\d+)?");
  private static final Pattern INTEGER = Pattern.compile("-?\\d+");
  private static final Pattern PROSE = Pattern.compile("(?s).*\\s.*");

  private static final Pattern SOURCE_PREFIX = Pattern.compile("^(header|key|record):");
  private static final Pattern ID_NAME =
      Pattern.compile(" (\\w*uuid|guid|ulid|id|key|ref|reference|(event|message|msg|order)id) $");
  private static final Pattern TIME_NAME =
      Pattern.compile(
          " (time|timestamp|ts|date|datetime|epoch|millis|micros|nanos) "
              + "| (at|created|updated|modified|sent) $");
  private static final Pattern TRACE_NAME =
      Pattern.compile(" ((trace|span)(id)?|traceparent|tracestate|b3) ");
  private static final Pattern RETRY_NAME =
      Pattern.compile(" (attempts?|retry|retries|redelivered|resent) ");

  /** The last name of the path as words in lower case, each between spaces. */
  private final String name;

  /** The same, with the name before it if it says no more than "id", as in customer.id. */
  private final String owner;

  private final List<String> values;

  public FieldHeuristics(String field, List<String> values) {
    String path = SOURCE_PREFIX.matcher(field).replaceFirst("").replace("[0]", "");
    int dot = path.lastIndexOf('.');
    this.name = words(path.substring(dot + 1));
    this.owner =
        name.equals(" id ") ? words(path.substring(path.lastIndexOf('.', dot - 1) + 1)) : name;
    this.values = values;
  }

  public boolean isId() {
    return namesAnId() || mostly(UUID_OR_ULID);
  }

  /** 2 for a name such as eventId, 1 for id itself, and otherwise 0. */
  public int namesAnEvent() {
    if (has(owner, "(event|evt|message|msg|idempotency|dedup|deduplication|ce)(id)?")) {
      return 2;
    }
    return owner.matches(" (id|uuid|guid) ") ? 1 : 0;
  }

  /** Whether it is named for something that has many events. */
  public boolean namesAnEntity() {
    return has(
        owner,
        "(user|customer|client|account|tenant|merchant|device|sensor|session|product|item|sku"
            + "|email|phone|ip|name|entity|aggregate|correlation)(id)?");
  }

  public boolean isTime() {
    return mostly(DATE) || (!isId() && (mostly(EPOCH) || TIME_NAME.matcher(name).find()));
  }

  /** Whether a producer may change it when it sends an event again. */
  public boolean changesInAResend() {
    return isTime()
        || TRACE_NAME.matcher(owner).find()
        || (!isId() && RETRY_NAME.matcher(name).find());
  }

  /** Whether it is an amount or prose, whose values differ only by chance. */
  public boolean isDetail() {
    return !isId()
        && (mostly(FRACTION)
            || mostly(PROSE)
            || has(
                name,
                "amount|price|total|sum|balance|cents|quantity|qty|count|size|score|value|duration"
                    + "|reading|temperature|text|note|comment|description"));
  }

  public boolean isNumber() {
    return mostly(INTEGER);
  }

  private boolean namesAnId() {
    return ID_NAME.matcher(name).find();
  }

  private boolean mostly(Pattern form) {
    return values.stream().filter(form.asMatchPredicate()).count() * 2 > values.size();
  }

  private static boolean has(String words, String regex) {
    return words.matches(".* (" + regex + ") .*");
  }

  private static String words(String name) {
    return " " + String.join(" ", BETWEEN_WORDS.split(name)).strip().toLowerCase(Locale.ROOT) + " ";
  }
}
