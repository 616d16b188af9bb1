package io.kafkadedup.internal.locate;

import com.google.gson.JsonPrimitive;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;

/**
 * Generates random maps and lists, and their JSON. They use few names, so that random paths often
 * exist.
 */
final class RandomDocuments {
  private static final List<String> NAMES = List.of("a", "b", "id", "é", "a.b", "😀", "q\"\\");
  private static final List<String> PIECES =
      List.of("a", "b", "1", "0", " ", "é", "€", "😀", "\"", "\\", "/", "\n", "\0", ",", "}");

  private final Random random;

  RandomDocuments(long seed) {
    random = new Random(seed);
  }

  /** How many rounds a seeded test runs. */
  static int rounds(int quick) {
    return Boolean.getBoolean("dedup.full") ? 30 * quick : quick;
  }

  Object document() {
    return random.nextInt(5) == 0 ? list(3) : map(3);
  }

  Object value(int depth) {
    return switch (random.nextInt(depth > 0 ? 10 : 6)) {
      case 0 -> null;
      case 1 -> random.nextBoolean();
      case 2 -> (long) random.nextInt(12) - 1;
      case 3 -> new BigInteger(1 + random.nextInt(90), random);
      case 4, 5 -> text();
      case 6, 7 -> list(depth - 1);
      default -> map(depth - 1);
    };
  }

  String key() {
    StringBuilder key = new StringBuilder();
    for (int segments = 1 + random.nextInt(4) / 2; segments > 0; segments--) {
      key.append(
          random.nextInt(5) == 0
              ? "[" + random.nextInt(3) + "]"
              : (key.isEmpty() ? "`" : ".`") + pick(NAMES) + "`");
    }
    return key.toString();
  }

  /** Writes JSON with members in any order, any spacing and any choice of escapes. */
  String json(Object value) {
    List<String> members = new ArrayList<>();
    if (value instanceof Map<?, ?> map) {
      map.forEach((name, member) -> members.add(json(name) + ":" + json(member)));
      Collections.shuffle(members, random);
      return "{" + String.join(",", members) + space() + "}";
    } else if (value instanceof List<?> list) {
      list.forEach(element -> members.add(json(element)));
      return "[" + String.join(",", members) + space() + "]";
    }
    return space() + (value instanceof String text ? escaped(text) : value) + space();
  }

  private String escaped(String text) {
    if (random.nextInt(4) > 0) {
      return new JsonPrimitive(text).toString();
    }
    return text.chars().mapToObj("\\u%04X"::formatted).collect(Collectors.joining("", "\"", "\""));
  }

  /**
   * White space, sometimes long enough to push what follows across the end of the parser's buffer.
   */
  private String space() {
    return random.nextInt(300) == 0
        ? " ".repeat(3900 + random.nextInt(4200))
        : pick(List.of("", "", "", " ", "\r\n\t"));
  }

  /** Random text. It never starts like JSON, because a path would continue into such a string. */
  private String text() {
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(4); i > 0; i--) {
      text.append(pick(PIECES));
    }
    return text.toString().stripLeading().startsWith("\"") ? "x" + text : text.toString();
  }

  private Map<String, Object> map(int depth) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (int i = random.nextInt(7); i > 0; i--) {
      map.put(pick(NAMES), value(depth));
    }
    return map;
  }

  private List<Object> list(int depth) {
    List<Object> list = new ArrayList<>();
    for (int i = random.nextInt(4); i > 0; i--) {
      list.add(value(depth));
    }
    return list;
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
