package io.kafkadedup.agent.settings;

import io.kafkadedup.internal.UserText;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a properties file, however an editor saved it. */
public final class PropertiesFile {
  private static final int MAX_FILE_SIZE = 1 << 20;

  /** A backslash that escapes nothing. {@link Properties} would silently make d+ of \d+. */
  private static final Pattern LONE_BACKSLASH =
      Pattern.compile("(?<!\\\\)((?:\\\\\\\\)*\\\\)(?![\\\\tnrf:=#! \\r\\n]|u\\p{XDigit}{4}|\\z)");

  private PropertiesFile() {}

  /** Throws {@link BadSettingsException} if it cannot be read. */
  public static Map<String, String> read(String path) {
    Map<String, String> settings = new TreeMap<>();
    lines(path).forEach(line -> settings.put(line.getKey(), line.getValue()));
    return settings;
  }

  /** The same for the agent's own file, where a name may have the prefix. */
  static ConfigSource source(String path) {
    List<Map.Entry<String, String>> lines = lines(path);
    // Between ttl and dedup.ttl the alphabet decides, not the order of the lines.
    lines.sort(Map.Entry.comparingByKey());
    ConfigSource source = new ConfigSource(path);
    lines.forEach(line -> source.put(line.getKey(), line.getValue()));
    return source;
  }

  private static List<Map.Entry<String, String>> lines(String path) {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    @SuppressWarnings("serial")
    Properties properties =
        new Properties() {
          @Override
          public synchronized @Nullable Object put(Object name, Object value) {
            lines.add(Map.entry((String) name, (String) value));
            return null;
          }
        };
    try (InputStream in = new FileInputStream(path)) {
      byte[] bytes = in.readNBytes(MAX_FILE_SIZE);
      String text = UserText.decode(bytes).replaceAll("(?m)^\\h+|\\h+$", "");
      if (bytes.length == MAX_FILE_SIZE || text.indexOf(0) >= 0) {
        throw new BadSettingsException(path + " is not a properties file in UTF-8 or UTF-16.");
      }
      properties.load(new StringReader(LONE_BACKSLASH.matcher(text).replaceAll("$1\\\\")));
    } catch (IOException e) {
      throw new BadSettingsException("Cannot read the config file " + e.getMessage() + ".");
    }
    for (Map.Entry<String, String> line : lines) {
      // A code page does no harm in a comment, but to guess one could change a field's name.
      if (line.getValue().indexOf('\uFFFD') >= 0) {
        throw new BadSettingsException(
            "Cannot decode the value of " + line.getKey() + ". Save " + path + " as UTF-8.");
      }
    }
    return lines;
  }
}
