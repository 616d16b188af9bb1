package io.kafkadedup.internal.facade;

import static java.util.Objects.requireNonNull;

import io.kafkadedup.internal.config.DedupSettings;
import io.kafkadedup.internal.config.TopicSettings;
import io.kafkadedup.internal.locate.FieldLister;
import io.kafkadedup.internal.locate.Fingerprinter;
import io.kafkadedup.internal.locate.IdScope;
import io.kafkadedup.internal.locate.IgnoredFields;
import io.kafkadedup.internal.locate.UniqueKey;
import io.kafkadedup.internal.pipeline.BypassMatcher;
import io.kafkadedup.internal.wiring.DedupRuntime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** Gives a command the ids that a consumer with the same settings would find, or has stored. */
public final class CommandFacade {
  private static final String CONTENT = "record:content";

  private final DedupRuntime runtime;
  private final DedupSettings settings;
  private final BypassMatcher bypass;

  /** The runtime and the settings are those of a consumer. */
  public CommandFacade(DedupRuntime runtime, DedupSettings settings) {
    this.runtime = runtime;
    this.settings = settings;
    this.bypass = new BypassMatcher(settings.bypassPrefixes());
  }

  /**
   * Reads the settings that have the prefix. Any others are those of a Kafka client.
   *
   * @throws ConfigException if they are bad
   */
  public static CommandFacade of(Map<String, ?> configuration, String prefix) {
    DedupSettings settings = DedupSettings.forCache(configuration, prefix);
    return new CommandFacade(DedupRuntime.jvm(), settings);
  }

  public @Nullable String namespace() {
    return settings.namespace();
  }

  public boolean hasJournal() {
    return settings.hasJournal();
  }

  /** Whether {@code scope=namespace}: ids are compared across topics. */
  public boolean isScopedToNamespace() {
    return settings.scope() == IdScope.NAMESPACE;
  }

  public boolean isScopedToPartition() {
    return settings.scope() == IdScope.PARTITION;
  }

  public boolean selectsTopic(String topic) {
    return settings.selectsTopic(topic);
  }

  /** Whether a consumer would deliver the record without looking for its id. */
  public boolean isBypassed(ConsumerRecord<?, ?> record) {
    return bypass.matches(record);
  }

  /** The topic's {@code window}, or null. */
  public @Nullable Duration window(String topic) {
    return settings.topic(topic).window();
  }

  /** The topic's {@code unique.key} in its normal form, or null. */
  public @Nullable String uniqueKey(String topic) {
    return Objects.toString(settings.topic(topic).uniqueKey(), null);
  }

  /** The topic's {@code ignore.fields} in its normal form. Empty without a unique.key. */
  public String ignoredFields(String topic) {
    UniqueKey key = settings.topic(topic).uniqueKey();
    return key == null ? "" : key.ignored().toString();
  }

  /** Whether {@code record:content} is a part of the topic's unique.key. */
  public boolean readsContent(String topic) {
    UniqueKey key = settings.topic(topic).uniqueKey();
    return key != null && key.readsContent();
  }

  /** Whether the topic's id includes the whole value, by its content or exactly. */
  public boolean hasContentKey(String topic) {
    UniqueKey key = settings.topic(topic).uniqueKey();
    return key != null && key.readsWholeValue();
  }

  /** The numbers of parts that the alternatives of the topic's unique.key have. Without one, 1. */
  public Set<Integer> partCounts(String topic) {
    UniqueKey key = settings.topic(topic).uniqueKey();
    return key == null ? Set.of(1) : key.partCounts();
  }

  /** Reads a topic's ids. Null if it has neither a unique.key nor a locator.class. */
  public @Nullable IdReader idReader(String namespace, String topic) {
    TopicSettings own = settings.topic(topic);
    boolean hasKey = own.uniqueKey() != null;
    Fingerprinter fingerprinter =
        own.newFingerprinter(namespace, topic, hasKey ? null : settings.newLocator());
    return fingerprinter == null ? null : new IdReader(fingerprinter, hasKey);
  }

  /** Like {@link #idReader}, for ids that an operator types. It may need no id source. */
  public @Nullable IdReader typedIdReader(String topic) {
    String namespace = requireNonNull(settings.namespace());
    TopicSettings own = settings.topic(topic);
    if (!isScopedToNamespace() || own.uniqueKey() != null) {
      return idReader(namespace, topic);
    }
    // Under scope=namespace a fingerprint does not cover how the id was found, so any locator does.
    return new IdReader(requireNonNull(own.newFingerprinter(namespace, topic, any -> null)), false);
  }

  /** Reads what one {@code unique.key} finds, to try it out. */
  public static IdReader fieldReader(String uniqueKey) {
    return trialReader(UniqueKey.parse(uniqueKey));
  }

  /**
   * Reads a hash of a record's whole value, without the fields that {@code ignore.fields} names.
   */
  public static IdReader contentReader(String ignoredFields) {
    return trialReader(UniqueKey.parse(CONTENT).ignoring(IgnoredFields.parse(ignoredFields)));
  }

  /** The same, with the topic's own {@code ignore.fields}. The topic must have a unique.key. */
  public IdReader topicContentReader(String topic) {
    UniqueKey key = requireNonNull(settings.topic(topic).uniqueKey());
    return trialReader(UniqueKey.parse(CONTENT).ignoring(key.ignored()));
  }

  private static IdReader trialReader(UniqueKey key) {
    return new IdReader(Fingerprinter.of(key, false, "scan", IdScope.NAMESPACE, ""), true);
  }

  /** Lists a record's fields, headers and key, each as a {@code unique.key} would name it. */
  public static Function<ConsumerRecord<?, ?>, List<String>> fieldLister() {
    return new FieldLister()::of;
  }

  /**
   * Opens the namespace's ids in the journal or in Redis. The settings must name one of the two.
   */
  public IdAdmin openIdAdmin() {
    return settings.hasJournal()
        ? new JournalIdAdmin(
            runtime.journals().openAdmin(settings.journal(), System::currentTimeMillis))
        : new RedisIdAdmin(runtime.redisConnections(), settings);
  }
}
