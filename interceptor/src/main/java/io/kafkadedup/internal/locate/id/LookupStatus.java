package io.kafkadedup.internal.locate.id;

/** What a search for an id came to. */
public enum LookupStatus {
  FOUND("was found"),
  ABSENT("was not found; check its spelling and case"),
  NULL("is null"),
  EMPTY("is empty"),
  DEFAULT("is or holds a default value, which a deserializer also gives to a field never sent"),
  ROUNDED("is or holds a float or double that may have been rounded"),
  LOSSY("holds U+FFFD or broken Unicode, so bytes have been lost; check the encoding"),
  NOT_TEXT("is a map, list or object, and lower and match need text"),
  NO_MATCH("found no match"),
  TOO_LONG("was not searched: the text is too long for a pattern of this size"),
  AMBIGUOUS("holds the same name twice"),
  UNREADABLE("is or holds an object whose content cannot be read"),
  TOO_DEEP(
      "was sought in data that is cyclic or nested over " + PathSegment.MAX_DEPTH + " levels deep"),
  NOT_JSON("was sought in text that is not a JSON object or array"),
  MALFORMED(
      "was sought in JSON that is malformed or cut short, or in raw Avro or Protobuf bytes that start like JSON"),
  BINARY(
      "was sought in bytes that are not JSON; raw Avro or Protobuf bytes cannot be searched, so"
          + " use their deserializer, a header or locator.class");

  private final String description;

  LookupStatus(String description) {
    this.description = description;
  }

  /** The rest of a sentence that starts with the place that was searched. */
  public String description() {
    return description;
  }

  /** Whether a value with this finding has a digest, and so may be part of a larger id. */
  public boolean hasDigest() {
    return this == FOUND || this == NULL || this == EMPTY;
  }
}
