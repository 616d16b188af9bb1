package io.kafkadedup.agent.commands;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.TopicSettings;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.locate.IdScope;
import io.kafkadedup.internal.locate.UniqueKey;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The ids that a command is about, and what else their fingerprints cover. */
final class IdOptions {
  /** Under {@code scope=namespace} a fingerprint does not cover the key, so any will do. */
  private static final UniqueKey ANY_KEY = UniqueKey.parse("record:key");

  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "An id; may be repeated. Join the parts of a composite with +, as in acme+42.")
  private List<String> options = new ArrayList<>();

  @Option(
      names = "--topic",
      paramLabel = "TOPIC",
      description = "The ids' topic. Not needed under scope=namespace.")
  private @Nullable String topic;

  @Option(
      names = "--partition",
      paramLabel = "N",
      description = "The ids' partition, under scope=partition and in a journal.")
  private @Nullable Integer partition;

  @Option(
      names = "--separator",
      paramLabel = "TEXT",
      description = "What joins the parts of a composite, if a part holds a +.")
  private @Nullable String separator;

  @Parameters(
      paramLabel = "NAME=VALUE|ID",
      description = CommonOptions.SETTINGS_HELP + " A word without = is an id.")
  private List<String> arguments = new ArrayList<>();

  List<String> settingArguments() {
    return arguments.stream().filter(CommonOptions::isSetting).collect(toList());
  }

  boolean hasIds() {
    return !texts().isEmpty();
  }

  boolean namesAnything() {
    return hasIds() || topic != null || partition != null;
  }

  String topic() {
    return topic == null ? "" : topic;
  }

  /** -1 unless ids are compared within a partition. */
  int partition() {
    return partition == null ? -1 : partition;
  }

  /** Fingerprints all ids, or fails before anything has been done with any. */
  List<IdArgument> resolve(DedupSettings settings) {
    checkTopicAndPartition(settings.scope());
    Fingerprinter fingerprinter = fingerprinter(settings);
    UniqueKey key = settings.topic(topic()).uniqueKey();
    int partitionNumber = partition();
    List<IdArgument> ids = new ArrayList<>();
    for (String text : texts()) {
      IdArgument id = new IdArgument(text);
      List<String> parts = parts(text, settings);
      for (int alternative = 0; alternative < fingerprinter.alternatives(); alternative++) {
        if (key == null
            ? fingerprinter.locate(partitionNumber, parts)
            : fingerprinter.locate(partitionNumber, parts, alternative)) {
          id.add(fingerprinter.fingerprint());
        }
      }
      if (id.fingerprints.isEmpty()) {
        throw noId(text, key);
      }
      ids.add(id);
    }
    return ids;
  }

  private Fingerprinter fingerprinter(DedupSettings settings) {
    String namespace = requireNonNull(settings.namespace());
    TopicSettings own = settings.topic(topic());
    if (settings.scope() != IdScope.NAMESPACE || own.uniqueKey() != null) {
      return Fingerprinters.of(settings, namespace, topic());
    }
    return Fingerprinter.of(ANY_KEY, false, namespace, IdScope.NAMESPACE, topic())
        .withWindow(own.window());
  }

  private static CommandException noId(String text, @Nullable UniqueKey key) {
    if (text.contains("\uFFFD")) {
      return CommandException.usage(
          "An id lost characters on its way in. Use a UTF-8 locale, such as LC_ALL=C.UTF-8.");
    }
    return CommandException.usage(
        "'"
            + text
            + "' is not an id: neither an id nor a part of one can be empty."
            + (key != null && key.readsContent()
                ? " For record:content, give the record's value as JSON."
                : ""));
  }

  /** Says why an id may not have been found. */
  String notFoundHint(DedupSettings settings) {
    UniqueKey key = settings.topic(topic()).uniqueKey();
    Duration window = settings.topic(topic()).window();
    String compared =
        settings.scope() == IdScope.NAMESPACE
            ? "scope=namespace"
            : "topic "
                + topic()
                + (partition == null ? ", scope=topic" : ", partition " + partition)
                + (key == null ? "" : ", unique.key=" + key);
    return "Sought in namespace "
        + settings.namespace()
        + ", "
        + compared
        + (key == null || key.ignored().isEmpty() ? "" : ", ignore.fields=" + key.ignored())
        + (window == null ? "" : ", window=" + TimeFormat.asSetting(window.toMillis()))
        + ". An id is found only under the settings that stored it.";
  }

  private Set<String> texts() {
    Set<String> texts = new LinkedHashSet<>(options);
    arguments.stream().filter(word -> !CommonOptions.isSetting(word)).forEach(texts::add);
    return texts;
  }

  private void checkTopicAndPartition(IdScope scope) {
    if (topic == null && scope != IdScope.NAMESPACE) {
      throw CommandException.usage(
          "Missing --topic: ids are kept per topic, unless scope=namespace.");
    } else if (scope == IdScope.PARTITION && (partition == null || partition < 0)) {
      throw CommandException.usage(
          "A journal, or scope=partition, needs --partition, with a number from 0.");
    } else if (scope != IdScope.PARTITION && partition != null) {
      throw CommandException.usage("--partition applies only under scope=partition.");
    }
  }

  private List<String> parts(String text, DedupSettings settings) {
    UniqueKey key = settings.topic(topic()).uniqueKey();
    Set<Integer> counts = key == null ? Set.of(1) : key.partCounts();
    if (separator == null && counts.equals(Set.of(1))) {
      return List.of(text);
    }
    String joint = separator == null ? "+" : separator;
    List<String> parts =
        joint.isEmpty() ? List.of(text) : List.of(text.split(Pattern.quote(joint), -1));
    if (key != null && !counts.contains(parts.size())) {
      throw CommandException.usage(
          String.format(
              "'%s' has %s, but an id of unique.key=%s has %s. Join the parts with %s, or choose"
                  + " another --separator.",
              text,
              CommandOutput.count(parts.size(), "part"),
              key,
              counts.stream().map(String::valueOf).collect(joining(" or ")),
              joint));
    }
    return parts;
  }
}
