package io.kafkadedup.internal.cache.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * A parsed {@code redis.uri}, in Lettuce's syntax. Lettuce's own parser quotes the URI in its
 * errors, and takes a part of a badly escaped password for the host, which then reaches the log.
 */
final class RedisUri {
  private static final Pattern WHOLE =
      Pattern.compile(
          "(?i)redis(?<tls>s)?(?<sentinel>-sentinel)?://(?:(?<login>[^/?#]*)@)?(?<hosts>[^/?#@]+)"
              + "(?:/(?<database>\\d*))?(?:\\?(?<options>[^#@]*))?(?:#(?<master>[^@]*))?");
  private static final Pattern HOST =
      Pattern.compile("(?:(?<name>[\\w.-]+)|\\[(?<six>[\\w:.%]+)])(?::(?<port>\\d{1,5}))?");
  private static final Set<String> OPTIONS =
      Set.of("database", "db", "sentinelmasterid", "clientname", "verifypeer");
  private static final String FORM =
      "expected redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], the same with rediss:// for TLS,"
          + " or redis-sentinel://[[USER]:PASSWORD@]HOST[:PORT][,HOST[:PORT]]#MASTER."
          + " In a password, write / ? # % as %2F %3F %23 %25";

  final boolean tls;
  final List<ServerAddress> hosts = new ArrayList<>();
  final int database;

  /** {@code FULL}, {@code CA} or {@code NONE}. */
  final String verifyPeer;

  final @Nullable String user;
  final @Nullable String password;
  final @Nullable String clientName;

  /**
   * As in {@code redis://word@host}. The word is the password, or the user beside a password file.
   */
  final boolean hasOneWordUserInfo;

  /** Null unless the hosts are Sentinels. */
  final @Nullable String masterName;

  private final String setting;

  static RedisUri parse(String setting, String text) {
    Matcher parts = WHOLE.matcher(text.trim());
    if (!parts.matches()) {
      throw invalid(setting, FORM);
    }
    return new RedisUri(setting, parts);
  }

  static ConfigException invalid(String setting, String reason) {
    return new ConfigException(setting, "[hidden]", reason);
  }

  private RedisUri(String setting, Matcher parts) {
    this.setting = setting;
    tls = parts.group("tls") != null;
    boolean sentinel = parts.group("sentinel") != null;
    for (String host : parts.group("hosts").split(",", -1)) {
      hosts.add(address(host.trim(), sentinel ? 26379 : 6379));
    }
    String credentials = parts.group("login") == null ? "" : parts.group("login");
    int colon = credentials.indexOf(':');
    hasOneWordUserInfo = colon < 0;
    user = decode(credentials.substring(0, Math.max(0, colon)));
    password = decode(credentials.substring(colon + 1));
    Map<String, String> options = options(parts.group("options"));
    String number =
        decode(
            options.getOrDefault("database", options.getOrDefault("db", parts.group("database"))));
    require(number == null || number.matches("\\d{1,9}"), "the database must be a number");
    database = number == null ? 0 : Integer.parseInt(number);
    verifyPeer = options.getOrDefault("verifypeer", "FULL").toUpperCase(Locale.ROOT);
    require(verifyPeer.matches("FULL|CA|NONE"), "verifyPeer must be FULL, CA or NONE");
    clientName = decode(options.get("clientname"));
    masterName = decode(options.getOrDefault("sentinelmasterid", parts.group("master")));
    require(sentinel || masterName == null, FORM);
    require(!sentinel || masterName != null, "end a Sentinel URI with #MASTER, the master's name");
  }

  private ServerAddress address(String text, int usualPort) {
    Matcher parts = HOST.matcher(text);
    require(parts.matches(), FORM);
    int port = parts.group("port") == null ? usualPort : Integer.parseInt(parts.group("port"));
    require(port >= 1 && port <= 65535, "a port must be from 1 to 65535");
    return new ServerAddress(parts.group(parts.group("name") == null ? "six" : "name"), port);
  }

  private Map<String, String> options(@Nullable String query) {
    Map<String, String> options = new HashMap<>();
    if (query != null && !query.isEmpty()) {
      for (String option : query.split("&", -1)) {
        String[] pair = option.split("=", 2);
        String name = pair[0].toLowerCase(Locale.ROOT);
        require(
            pair.length == 2 && OPTIONS.contains(name),
            "the options after ? are database, sentinelMasterId, clientName and verifyPeer;"
                + " the time-out is the setting redis.timeout");
        options.put(name, pair[1]);
      }
    }
    return options;
  }

  /** Null if there is no text. */
  private @Nullable String decode(@Nullable String text) {
    if (text == null || text.isEmpty()) {
      return null;
    }
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException quotesThePassword) {
      throw invalid(setting, FORM);
    }
  }

  private void require(boolean condition, String reason) {
    if (!condition) {
      throw invalid(setting, reason);
    }
  }
}
