package io.kafkadedup.it.demo;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds ids with none of the library's code, so that the library does not mark its own work. */
final class IdReader {
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();
  private static final Pattern STEP = Pattern.compile("(?:`[^`]*`)+|[^.\\[\\]`]+");

  private final List<List<String>> alternatives;

  /** Takes a {@code unique.key} that is known to be well formed. */
  IdReader(String key) {
    alternatives = split(key, '|').stream().map(parts -> split(parts, '+')).toList();
  }

  Optional<Object> read(String line) {
    for (List<String> parts : alternatives) {
      List<Object> id = parts.stream().flatMap(part -> find(part, line).stream()).toList();
      if (id.size() == parts.size()) {
        return Optional.of(id);
      }
    }
    return Optional.empty();
  }

  /** Helps a user whose key matches nothing. */
  static String describe(String firstLine) {
    try {
      JsonNode json = JSON.readTree(firstLine);
      if (json.isObject()) {
        return json.properties().stream()
            .limit(20)
            .map(Map.Entry::getKey)
            .collect(Collectors.joining(", ", "The first line has the fields: ", ""));
      }
    } catch (JsonProcessingException expected) {
      // The answer is the same as for an array.
    }
    return "The first line is not a JSON object; JSON Lines has one whole object on each line.";
  }

  private static Optional<Object> find(String part, String line) {
    if (part.equalsIgnoreCase("record:value")) {
      return Optional.of(line);
    } else if (part.matches("(?is)(key|header|record):.*")) {
      // A line is sent as a value and nothing else.
      return Optional.empty();
    }
    String pointer =
        STEP.matcher(part.replaceFirst("(?i)^value:", ""))
            .results()
            .map(IdReader::pointerStep)
            .collect(Collectors.joining());
    try {
      JsonNode found = JSON.reader().at(pointer).readTree(line);
      boolean absent = found.isContainerNode() ? found.isEmpty() : found.asText("").isEmpty();
      return absent ? Optional.empty() : Optional.of(content(found));
    } catch (JsonProcessingException e) {
      return Optional.empty();
    }
  }

  private static String pointerStep(MatchResult step) {
    String text = step.group();
    String name =
        text.startsWith("`")
            ? text.substring(1, text.length() - 1).replace("``", "`")
            : text.strip();
    return "/" + name.replace("~", "~0").replace("/", "~1");
  }

  /** Makes 42 and "42" equal, at any depth. */
  private static Object content(JsonNode json) {
    if (json.isObject()) {
      return json.properties().stream()
          .collect(Collectors.toMap(Map.Entry::getKey, field -> content(field.getValue())));
    }
    return json.isArray() ? json.valueStream().map(IdReader::content).toList() : json.asText();
  }

  private static List<String> split(String text, char separator) {
    List<String> pieces = new ArrayList<>();
    boolean quoted = false;
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      if (i == text.length() || (text.charAt(i) == separator && !quoted)) {
        pieces.add(text.substring(start, i).strip());
        start = i + 1;
      } else if (text.charAt(i) == '`') {
        quoted = !quoted;
      }
    }
    return pieces;
  }
}
