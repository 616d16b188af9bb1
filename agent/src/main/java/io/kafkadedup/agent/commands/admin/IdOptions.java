package io.kafkadedup.agent.commands.admin;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.CommandOutput;
import io.kafkadedup.agent.commands.support.CommonOptions;
import io.kafkadedup.agent.commands.support.TimeFormat;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.facade.CommandFacade;
import io.kafkadedup.internal.facade.IdReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that name ids, and the topic and partition that their fingerprints cover. */
final class IdOptions {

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

  /**
   * Fingerprints all ids. If one is bad, it fails before anything has been done with the others.
   */
  List<IdArgument> resolve(CommandFacade library) {
    checkTopicAndPartition(library);
    IdReader reader = library.typedIdReader(topic());
    if (reader == null) {
      throw CommandException.noUniqueKey(topic());
    }
    List<IdArgument> ids = new ArrayList<>();
    for (String text : texts()) {
      Set<Fingerprint> fingerprints = reader.readTyped(partition(), parts(text, library));
      if (fingerprints.isEmpty()) {
        throw noId(text, library.readsContent(topic()));
      }
      ids.add(new IdArgument(text, fingerprints));
    }
    return ids;
  }

  private static CommandException noId(String text, boolean readsContent) {
    if (text.contains("\uFFFD")) {
      return CommandException.usage(
          "An id lost characters on its way in. Use a UTF-8 locale, such as LC_ALL=C.UTF-8.");
    }
    return CommandException.usage(
        "'"
            + text
            + "' is not an id: neither an id nor a part of one can be empty."
            + (readsContent ? " For record:content, give the record's value as JSON." : ""));
  }

  /** Says why an id may not have been found. */
  String notFoundHint(CommandFacade library) {
    String key = library.uniqueKey(topic());
    String ignored = library.ignoredFields(topic());
    Duration window = library.window(topic());
    String compared =
        library.isScopedToNamespace()
            ? "scope=namespace"
            : "topic "
                + topic()
                + (partition == null ? ", scope=topic" : ", partition " + partition)
                + (key == null ? "" : ", unique.key=" + key);
    return "Sought in namespace "
        + library.namespace()
        + ", "
        + compared
        + (ignored.isEmpty() ? "" : ", ignore.fields=" + ignored)
        + (window == null ? "" : ", window=" + TimeFormat.asSetting(window.toMillis()))
        + ". An id is found only under the settings that stored it.";
  }

  private Set<String> texts() {
    Set<String> texts = new LinkedHashSet<>(options);
    arguments.stream().filter(word -> !CommonOptions.isSetting(word)).forEach(texts::add);
    return texts;
  }

  private void checkTopicAndPartition(CommandFacade library) {
    if (topic == null && !library.isScopedToNamespace()) {
      throw CommandException.usage(
          "Missing --topic: ids are kept per topic, unless scope=namespace.");
    } else if (library.isScopedToPartition() && (partition == null || partition < 0)) {
      throw CommandException.usage(
          "A journal, or scope=partition, needs --partition, with a number from 0.");
    } else if (!library.isScopedToPartition() && partition != null) {
      throw CommandException.usage("--partition applies only under scope=partition.");
    }
  }

  private List<String> parts(String text, CommandFacade library) {
    String key = library.uniqueKey(topic());
    Set<Integer> counts = library.partCounts(topic());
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
