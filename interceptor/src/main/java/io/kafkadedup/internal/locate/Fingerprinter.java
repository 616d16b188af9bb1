package io.kafkadedup.internal.locate;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.HashValue128;
import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.locate.id.IdPreview;
import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import io.kafkadedup.internal.locate.object.ObjectFinder;
import io.kafkadedup.internal.locate.object.ValueRole;
import io.kafkadedup.spi.IdLocator;
import java.lang.reflect.InvocationTargetException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Finds a record's id and hashes it into a 96-bit {@link Fingerprint}, as docs/stored-format.md
 * defines it. After a successful {@code locate}, read the result from {@link #high} and {@link
 * #low}, which allocates nothing. An instance serves one topic, and one thread at a time.
 */
public final class Fingerprinter {

  private static final IdPartLocator NO_LOCATOR = new UserLocator(record -> null);

  /** Read as seconds, these are the years 2001 to 2286. As milliseconds they are in early 1970. */
  private static final long MIN_SECONDS = 1_000_000_000L;

  private static final long MAX_SECONDS = 10_000_000_000L;

  private final IdPartLocator locator;
  private final FingerprintScope space;
  private final boolean hasWindow;
  private final ValueDigest digest = new ValueDigest();
  private final ObjectFinder finder = new ObjectFinder(digest);
  private long high;
  private int low;

  private Fingerprinter(IdPartLocator locator, FingerprintScope space) {
    this(locator, space, false);
  }

  private Fingerprinter(IdPartLocator locator, FingerprintScope space, boolean hasWindow) {
    this.hasWindow = hasWindow;
    this.locator = locator;
    this.space = space;
  }

  public static Fingerprinter of(
      UniqueKey key, boolean recursive, String namespace, IdScope scope, String topic) {
    FingerprintScope space =
        FingerprintScope.ofRecords(namespace, scope, topic, "unique.key", key.toString());
    return new Fingerprinter(
        new UniqueKeyLocator(key, recursive),
        key.ignored().isEmpty() ? space : space.with("ignore.fields", key.ignored().toString()));
  }

  public static Fingerprinter of(IdLocator locator, String namespace, IdScope scope, String topic) {
    return new Fingerprinter(
        new UserLocator(locator),
        FingerprintScope.ofRecords(
            namespace, scope, topic, "locator.class", locator.getClass().getName()));
  }

  /** For ids that are handed to {@link #locateSupplied}. They match the id of no record. */
  public static Fingerprinter forSuppliedIds(String namespace) {
    return new Fingerprinter(NO_LOCATOR, FingerprintScope.ofSuppliedIds(namespace));
  }

  /** The same for what {@code once} stores beside ids: positions, and keys' tombstones. */
  public static Fingerprinter forOnceEntries(String namespace) {
    return new Fingerprinter(
        NO_LOCATOR, FingerprintScope.ofSuppliedIds(namespace).with("once", ""));
  }

  /** False for one that only takes supplied ids. */
  public boolean findsRecordIds() {
    return !locator.equals(NO_LOCATOR);
  }

  /**
   * Returns a fingerprinter whose fingerprints also cover the {@code window}, if there is one. Ids
   * that were stored under another window then do not match.
   */
  public Fingerprinter withWindow(@Nullable Duration window) {
    return window == null
        ? this
        : new Fingerprinter(locator, space.with("window", Long.toString(window.toMillis())), true);
  }

  /** Loads and runs the code that records will need, so that a broken class path shows at start. */
  public static void verifyClassPath() {
    ObjectFinder finder = new ObjectFinder(new ValueDigest());
    String json = "{\"a\":{\"id\":[1,\"\\n\"]}}";
    PathSegment[] path = {PathSegment.named("id")};
    try {
      for (Object value : List.of(json, json.getBytes(UTF_8), Map.of("id", List.of(1)))) {
        if (finder.find(value, path, true) != LookupStatus.FOUND) {
          throw new LinkageError("This version of jackson-core cannot be used to find ids");
        }
      }
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Ids cannot be read from objects", e);
    }
  }

  /** Whether the record has an id; if so, see {@link #high} and {@link #low}. Never throws. */
  public boolean locate(ConsumerRecord<?, ?> record) {
    if (defeatsWindow(record)) {
      return false;
    }
    for (int alternative = 0; alternative < locator.alternatives(); alternative++) {
      int parts = locator.parts(alternative);
      int part = 0;
      while (part < parts && has(record, alternative, part, finder)) {
        space.setPart(part++, digest);
      }
      if (part == parts) {
        hash(record.partition(), parts);
        return true;
      }
    }
    return false;
  }

  /**
   * Like {@link #locate(ConsumerRecord)} for an id that an operator typed, with one text for each
   * part of a composite.
   */
  public boolean locate(int partition, List<String> parts) {
    for (int part = 0; part < parts.size(); part++) {
      if (digest.ofText(parts.get(part)) != LookupStatus.FOUND) {
        return false;
      }
      space.setPart(part, digest);
    }
    hash(partition, parts.size());
    return !parts.isEmpty();
  }

  /**
   * Like {@link #locate(int, List)}, but reads the parts as one alternative of the unique.key
   * would: in lower case for a {@code lower}, and as JSON for {@code record:content}.
   */
  public boolean locate(int partition, List<String> parts, int alternative) {
    if (parts.size() != locator.parts(alternative)) {
      return false;
    }
    for (int part = 0; part < parts.size(); part++) {
      try {
        if (locator.typed(parts.get(part), alternative, part, finder) != LookupStatus.FOUND) {
          return false;
        }
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("Text is read without reflection", e);
      }
      space.setPart(part, digest);
    }
    hash(partition, parts.size());
    return true;
  }

  public int alternatives() {
    return locator.alternatives();
  }

  /**
   * Like {@link #locate(ConsumerRecord)} for an id that the caller supplies. The caller chose it,
   * so it may be a placeholder such as the text {@code null}. Never throws.
   */
  public boolean locateSupplied(@Nullable Object id) {
    return locateWhole(id, ValueRole.SUPPLIED);
  }

  /** The same for a record's key, to match it with tombstones. */
  public boolean locateTombstoneKey(Object key) {
    return locateWhole(key, ValueRole.TOMBSTONE_KEY);
  }

  private boolean locateWhole(@Nullable Object id, ValueRole role) {
    try {
      LookupStatus status = finder.whole(id, role);
      if (status != LookupStatus.FOUND && status != LookupStatus.PLACEHOLDER) {
        return false;
      }
    } catch (Throwable thrown) {
      keepInterrupt(thrown);
      return false;
    }
    space.setPart(0, digest);
    hash(-1, 1);
    return true;
  }

  public long high() {
    return high;
  }

  public int low() {
    return low;
  }

  /** The fingerprint of the id that was located last, as an object. */
  public Fingerprint fingerprint() {
    return new Fingerprint(high, low);
  }

  /** The likely reason why a record has no id. It quotes nothing from the record. */
  public String whyNoId(ConsumerRecord<?, ?> record) {
    if (defeatsWindow(record)) {
      return "a window is set, and the record's timestamp "
          + LookupStatus.BAD_TIMESTAMP.description();
    }
    StringJoiner reasons =
        new StringJoiner("; and ")
            .setEmptyValue(
                "the id was found on a second attempt, so the locator may not be deterministic");
    for (int alternative = 0; alternative < locator.alternatives(); alternative++) {
      String reason = null;
      for (int part = 0; reason == null && part < locator.parts(alternative); part++) {
        reason = whyNot(record, alternative, part);
      }
      if (reason != null) {
        reasons.add(reason);
      }
    }
    return reasons.toString();
  }

  /** The id as short text, for those who asked to see ids. */
  public @Nullable String idText(ConsumerRecord<?, ?> record) {
    IdPreview preview = new IdPreview();
    ObjectFinder showing = new ObjectFinder(new ValueDigest(preview));
    for (int alternative = 0; alternative < locator.alternatives(); alternative++) {
      List<String> parts = new ArrayList<>();
      while (has(record, alternative, parts.size(), showing)) {
        parts.add(preview.toString());
        if (parts.size() == locator.parts(alternative)) {
          return String.join("+", parts);
        }
      }
    }
    return null;
  }

  /**
   * If timestamps are always 0, or in seconds, events that are minutes or hours apart seem to be
   * inside the window, and all but the first would be dropped. So such a record has no id.
   */
  private boolean defeatsWindow(ConsumerRecord<?, ?> record) {
    long timestamp = record.timestamp();
    return hasWindow && (timestamp == 0 || (timestamp >= MIN_SECONDS && timestamp < MAX_SECONDS));
  }

  private boolean has(ConsumerRecord<?, ?> record, int alternative, int part, ObjectFinder with) {
    try {
      return locator.find(record, alternative, part, with) == LookupStatus.FOUND;
    } catch (Throwable thrown) {
      // A getter or the user's locator threw. The record then has no id and is delivered. Errors
      // are caught too: one that left poll() would lose the whole batch.
      keepInterrupt(thrown);
      return false;
    }
  }

  private @Nullable String whyNot(ConsumerRecord<?, ?> record, int alternative, int part) {
    try {
      LookupStatus finding = locator.find(record, alternative, part, finder);
      return finding == LookupStatus.FOUND
          ? null
          : locator.explain(record, alternative, part, finding, finder);
    } catch (Throwable thrown) {
      keepInterrupt(thrown);
      // Only the type, because the message may quote the record.
      return "reading "
          + locator.name(alternative, part)
          + " threw "
          + unwrapped(thrown).getClass().getName();
    }
  }

  private void hash(int partition, int parts) {
    HashValue128 hash = space.hash(partition, parts);
    high = hash.getMostSignificantBits();
    low = (int) hash.getLeastSignificantBits();
  }

  private static void keepInterrupt(Throwable thrown) {
    if (unwrapped(thrown) instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
  }

  private static Throwable unwrapped(Throwable thrown) {
    Throwable cause = thrown instanceof InvocationTargetException ? thrown.getCause() : null;
    return cause == null ? thrown : cause;
  }
}
