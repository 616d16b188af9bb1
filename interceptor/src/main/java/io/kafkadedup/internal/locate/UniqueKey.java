package io.kafkadedup.internal.locate;

import java.util.Arrays;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * A parsed {@code unique.key}: alternatives separated by {@code |}, each of one or more parts
 * joined by {@code +}, as in {@code tenant+order.id|header:event-id}. It also carries the topic's
 * {@code ignore.fields}.
 */
public final class UniqueKey {
  private final KeyPart[][] alternatives;
  private final IgnoredFields ignored;

  private UniqueKey(KeyPart[][] alternatives, IgnoredFields ignored) {
    this.ignored = ignored;
    this.alternatives = alternatives;
  }

  /** Parses the setting, or throws {@link IllegalArgumentException} saying what is accepted. */
  public static UniqueKey parse(String text) {
    return new UniqueKey(UniqueKeyParser.uniqueKey(text), IgnoredFields.NONE);
  }

  /** This key, with fields that its {@code record:content} leaves out. */
  public UniqueKey ignoring(IgnoredFields fields) {
    return new UniqueKey(alternatives, fields);
  }

  /** The distinct numbers of id parts in the alternatives, ascending: 1 and 2 for {@code a+b|c}. */
  public Set<Integer> partCounts() {
    Set<Integer> counts = new TreeSet<>();
    for (KeyPart[] parts : alternatives) {
      counts.add(Arrays.stream(parts).mapToInt(KeyPart::idPartCount).sum());
    }
    return counts;
  }

  /** Whether any part is {@code record:content}. */
  public boolean readsContent() {
    return Arrays.stream(alternatives)
        .flatMap(Arrays::stream)
        .anyMatch(part -> part.source() == KeyPart.KeySource.CONTENT);
  }

  /** Whether any part is {@code record:content}, or {@code record:value} with no function. */
  public boolean readsWholeValue() {
    return readsContent()
        || Arrays.stream(alternatives)
            .flatMap(Arrays::stream)
            .anyMatch(
                part -> part.source() == KeyPart.KeySource.VALUE && part.functions().isEmpty());
  }

  KeyPart[][] alternatives() {
    return alternatives;
  }

  public IgnoredFields ignored() {
    return ignored;
  }

  /**
   * The normalized form of {@code unique.key}, without {@code ignore.fields}. It is hashed into
   * stored fingerprints, so it can never change.
   */
  @Override
  public String toString() {
    return Arrays.stream(alternatives)
        .map(parts -> Arrays.stream(parts).map(KeyPart::toString).collect(Collectors.joining("+")))
        .collect(Collectors.joining("|"));
  }
}
