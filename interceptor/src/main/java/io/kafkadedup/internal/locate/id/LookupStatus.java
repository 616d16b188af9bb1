package io.kafkadedup.internal.locate.id;

/**
 * The result of looking up one part of an id. Only {@link #FOUND} gives an id; every other status
 * is a reason why there is none. A value that unrelated records could share by accident is
 * deliberately no id: a record without an id is delivered by default, whereas records with the same
 * id are dropped.
 */
public enum LookupStatus {
  FOUND("was found"),
  ABSENT("was not found; check its spelling and case"),
  NULL("is null"),
  EMPTY("is empty"),
  PLACEHOLDER(
      "is a placeholder that many records may share: blank text, the text null or undefined, the nil"
          + " UUID, or an object with nothing but those, flags and default values"),
  DEFAULT(
      "is or contains a default value, which the deserializer also uses for a field that was"
          + " never sent; if that is a real id, make the field nullable or optional, with no default"),
  ROUNDED(
      "is or contains a float or double that may have been rounded; send it as a string, or"
          + " deserialize it as a Long or BigDecimal"),
  LOSSY(
      "contains the replacement character U+FFFD or invalid Unicode; check that the producer and the"
          + " deserializer use the same encoding"),
  BAD_TIMESTAMP(
      "is 0 or seems to be in seconds, so events at different times cannot be told apart; have the"
          + " producer set milliseconds, or set message.timestamp.type=LogAppendTime on the topic"),
  NOT_TEXT("is a map, list or object, and lower and match need text"),
  NO_MATCH("found no match"),
  TOO_LONG(
      "was not searched: the text is too long for a pattern of this size; shorten the"
          + " pattern, or match a smaller field"),
  AMBIGUOUS("contains a JSON object or map with a duplicate field name"),
  UNREADABLE("is or contains an object whose content cannot be read"),
  TOO_DEEP(
      "could not be read from data that is cyclic or nested over "
          + PathSegment.MAX_DEPTH
          + " levels deep"),
  NOT_JSON("could not be read from text that is not a JSON object or array"),
  MALFORMED(
      "could not be read from JSON that is malformed or cut short, or from raw Avro or Protobuf"
          + " bytes that start like JSON"),
  BINARY(
      "could not be read from bytes that are not JSON; raw Avro or Protobuf bytes cannot be"
          + " searched, so use their deserializer, a header or locator.class");

  private final String description;

  LookupStatus(String description) {
    this.description = description;
  }

  /** The rest of a sentence whose subject is the part, as in "order.id <i>is null</i>". */
  public String description() {
    return description;
  }

  /**
   * Whether the value was digested. A null, empty or placeholder value is no id by itself, but has
   * a digest so that it can be a member of a list or map that is one.
   */
  public boolean hasDigest() {
    return this == FOUND || this == NULL || this == EMPTY || this == PLACEHOLDER;
  }
}
