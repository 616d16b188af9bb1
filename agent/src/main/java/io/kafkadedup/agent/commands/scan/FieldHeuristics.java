package io.kafkadedup.agent.commands.scan;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Guesses from a field's name and a few of its values what it is: an id, a time, an amount. */
final class FieldHeuristics {
  private static final Pattern BETWEEN_WORDS =
      Pattern.compile("[^\\p{Alnum}]+|(?<=[\\p{Lower}\\d])(?=\\p{Upper})");

  private static final String UUID_OR_ULID =
      "\\p{XDigit}{8}(-?\\p{XDigit}{4}){3}-?\\p{XDigit}{12}|[0-7][0-9A-HJKMNP-TV-Z]{25}";
  private static final String DATE =
      "(\\d{4}[-/]\\d\\d[-/]\\d\\d|\\d\\d[./]\\d\\d[./]\\d{4})([T ][\\d:.,]+ ?(Z|UTC|[+-][\\d:]+)?(\\[.*])?)?";

  /** Seconds to nanoseconds, from 2001 to 2033. */
  private static final String EPOCH = "1\\d{9}(\\d{3}){0,3}(\\.\\d+)?";

  private static final String FRACTION = "-?\\d+\\.\\d+([eE][+-]?\\d+)?";

  /** The last name of the path as words in lower case, each between spaces. */
  private final String name;

  /** The same, with the name before it if it says no more than "id", as in customer.id. */
  private final String owner;

  private final List<String> values;

  FieldHeuristics(String field, List<String> values) {
    String path = field.replaceFirst("^(header|key|record):", "").replace("[0]", "");
    int dot = path.lastIndexOf('.');
    this.name = words(path.substring(dot + 1));
    this.owner =
        name.equals(" id ") ? words(path.substring(path.lastIndexOf('.', dot - 1) + 1)) : name;
    this.values = values;
  }

  boolean isId() {
    return namesAnId() || mostly(UUID_OR_ULID);
  }

  /** 2 for a name such as eventId, 1 for id itself, and otherwise 0. */
  int namesAnEvent() {
    if (has(owner, "(event|evt|message|msg|idempotency|dedup|deduplication|ce)(id)?")) {
      return 2;
    }
    return owner.matches(" (id|uuid|guid) ") ? 1 : 0;
  }

  /** Whether it is named for something that has many events. */
  boolean namesAnEntity() {
    return has(
        owner,
        "(user|customer|client|account|tenant|merchant|device|sensor|session|product|item|sku"
            + "|email|phone|ip|name|entity|aggregate|correlation)(id)?");
  }

  boolean isTime() {
    return mostly(DATE)
        || (!isId()
            && (mostly(EPOCH)
                || has(name, "time|timestamp|ts|date|datetime|epoch|millis|micros|nanos")
                || name.matches(".* (at|created|updated|modified|sent) ")));
  }

  /** Whether a producer may change it when it sends an event again. */
  boolean changesInAResend() {
    return isTime()
        || has(owner, "(trace|span)(id)?|traceparent|tracestate|b3")
        || (!isId() && has(name, "attempts?|retry|retries|redelivered|resent"));
  }

  /** Whether it is an amount or prose, whose values differ only by chance. */
  boolean isDetail() {
    return !isId()
        && (mostly(FRACTION)
            || mostly("(?s).*\\s.*")
            || has(
                name,
                "amount|price|total|sum|balance|cents|quantity|qty|count|size|score|value|duration"
                    + "|reading|temperature|text|note|comment|description"));
  }

  boolean isNumber() {
    return mostly("-?\\d+");
  }

  private boolean namesAnId() {
    return name.matches(
        ".* (\\w*uuid|guid|ulid|id|key|ref|reference|(event|message|msg|order)id) ");
  }

  private boolean mostly(String regex) {
    return values.stream().filter(Pattern.compile(regex).asMatchPredicate()).count() * 2
        > values.size();
  }

  private static boolean has(String words, String regex) {
    return words.matches(".* (" + regex + ") .*");
  }

  private static String words(String name) {
    return " " + String.join(" ", BETWEEN_WORDS.split(name)).strip().toLowerCase(Locale.ROOT) + " ";
  }
}
