package io.kafkadedup.agent.commands.scan;

import io.kafkadedup.agent.commands.support.CommandException;
import io.kafkadedup.agent.commands.support.CommandOutput;
import io.kafkadedup.agent.commands.support.CommandReport;
import io.kafkadedup.agent.commands.support.CommonOptions;
import io.kafkadedup.agent.commands.support.ExitCode;
import io.kafkadedup.agent.commands.support.KafkaErrors;
import io.kafkadedup.agent.commands.support.KafkaOptions;
import io.kafkadedup.agent.commands.support.TimeFormat;
import io.kafkadedup.internal.facade.CommandFacade;
import io.kafkadedup.internal.facade.SettingsFacade;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "scan",
    description = {
      "Find a topic's id, count its duplicates, and size a cache for them.",
      "Joins no group, commits nothing and uses no cache.",
      "",
      "Without a key, it samples the topic and ranks what could be the id:",
      "  scan --bootstrap-server localhost:9092 --topic orders",
      "With a key, it reads to the present end, and advises ttl, size and window:",
      "  scan --bootstrap-server localhost:9092 --topic orders --unique-key order.id",
      ""
    })
public final class ScanCommand implements Callable<Integer> {
  @Option(
      names = "--topic",
      required = true,
      split = ",",
      paramLabel = "TOPIC",
      description = "The topic to read. Several are reported as one.")
  private Set<String> topics = new LinkedHashSet<>();

  @Mixin private KafkaOptions kafka = new KafkaOptions();

  @Option(
      names = {"--from", "--since"},
      paramLabel = "TIME",
      description =
          "Start at an age (90m, 7d), a date in UTC, or a time such as 2026-03-01T12:00:00Z.")
  private @Nullable String from;

  @Option(
      names = "--max-ids",
      paramLabel = "N",
      description =
          "With more distinct ids than this, or than a third of the heap holds, estimate from a"
              + " sample (default: ${DEFAULT-VALUE}).")
  private long maxIds = 5_000_000;

  @Mixin private CommonOptions common = new CommonOptions();
  @Mixin private CommandOutput output = new CommandOutput();

  @Parameters(paramLabel = "NAME=VALUE", description = CommonOptions.SETTINGS_HELP)
  private List<String> arguments = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    if (maxIds < 100) {
      throw CommandException.usage(
          "Invalid value " + maxIds + " for --max-ids: expected at least 100.");
    }
    Instant start =
        from == null ? null : TimeFormat.start(from, Instant.now()).truncatedTo(ChronoUnit.MILLIS);
    common.useClassPath();
    CommandFacade library = facade();
    Map<String, Object> consumer = kafka.consumerSettings(common.timeout);
    RecordDeserializer deserializer = new RecordDeserializer(consumer);
    try {
      output.print(
          hasKey(library)
              ? count(library, consumer, deserializer, start)
              : findKey(library, consumer, deserializer, start));
    } catch (KafkaException e) {
      throw KafkaErrors.ofCall(e, consumer.getOrDefault(KafkaOptions.SERVERS, ""), common.timeout);
    }
    return ExitCode.OK.code;
  }

  private boolean hasKey(CommandFacade library) {
    return topics.stream().anyMatch(topic -> library.idReader("scan", topic) != null);
  }

  private CommandReport count(
      CommandFacade library,
      Map<String, Object> consumer,
      RecordDeserializer deserializer,
      @Nullable Instant start) {
    IdExtractor extractor = new IdExtractor(library, topics, deserializer);
    DuplicateStats stats = new DuplicateStats(Math.min(maxIds, DuplicateStats.idsThatFitHeap()));
    topics.forEach(topic -> stats.window(topic, library.window(topic)));
    read(consumer, ranges(consumer, start), extractor, stats::add);
    return new ScanReport(topics, start, extractor, stats);
  }

  private CommandReport findKey(
      CommandFacade library,
      Map<String, Object> consumer,
      RecordDeserializer deserializer,
      @Nullable Instant start) {
    RecordSample sample = new RecordSample(library::isBypassed, deserializer);
    List<OffsetRange> all = ranges(consumer, start);
    List<OffsetRange> some =
        start == null
            ? OffsetRange.newest(all, RecordSample.RECORDS)
            : OffsetRange.oldest(all, RecordSample.RECORDS);
    read(consumer, some, sample, record -> {});
    return new UniqueKeyReport(topics, sample);
  }

  private CommandFacade facade() {
    Map<String, String> values = common.settings(arguments);
    SettingsFacade.checkEach(values);
    // The cache may not exist yet, so its address and namespace may be missing.
    values.remove("cache.method");
    CommandFacade library = CommandFacade.of(values, "");
    for (String topic : topics) {
      if (!library.selectsTopic(topic)) {
        CommandOutput.printToStderr(
            "The setting topics leaves out " + topic + ". Scanning it all the same.");
      }
    }
    return library;
  }

  private List<OffsetRange> ranges(Map<String, Object> consumer, @Nullable Instant start) {
    try (Consumer<?, ?> client = connect(consumer)) {
      return OffsetRange.of(client, topics, start);
    }
  }

  private void read(
      Map<String, Object> consumer,
      List<OffsetRange> ranges,
      TimestampOrderedReader.RecordExtractor reader,
      TimestampOrderedReader.ScannedRecordListener sink) {
    ScanProgress progress = new ScanProgress(ranges);
    if (ranges.isEmpty()) {
      return;
    }
    // What was fetched for a paused partition stays in memory, so all share one budget.
    int budget = (int) Math.min(Runtime.getRuntime().maxMemory() / 32, 50 << 20);
    consumer.put("fetch.max.bytes", budget);
    consumer.put("max.partition.fetch.bytes", Math.min(budget / ranges.size(), 1 << 20));
    try (Consumer<byte[], byte[]> client = connect(consumer)) {
      new TimestampOrderedReader(client, ranges, reader, sink).run(common.timeout, progress);
    }
  }

  private static Consumer<byte[], byte[]> connect(Map<String, Object> settings) {
    try {
      return new KafkaConsumer<>(
          settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    } catch (KafkaException e) {
      throw KafkaErrors.ofSettings(e);
    }
  }
}
