package io.kafkadedup.internal.locate.object;

/** What an object is digested for. That decides how strict {@link ObjectHasher} is with it. */
public enum ValueRole {
  /** What a path, a header or a locator gives. */
  FIELD,

  /** {@code record:key}. */
  KEY,

  /** {@code record:value}. Text and bytes are hashed as they are, not parsed. */
  VALUE,

  /** {@code record:content}. The digest is that of the value's JSON. */
  CONTENT,

  /** An id that the application hands to a {@code Deduplicator}. */
  SUPPLIED,

  /**
   * A record's key, for matching it with tombstones. If the digest of such a key changed with a
   * release, a stored tombstone would be missed and its row would stay deleted. Two keys with one
   * digest only let a copy pass. So types and a collection's own fields do not count here.
   */
  TOMBSTONE_KEY;

  /**
   * An id that contains a fraction or a {@link PossibleDefault} is refused, because different ids
   * may have become equal in deserialization. In a whole value they count like any other content:
   * if two values are equal in everything, the application cannot tell them apart either.
   */
  boolean isWholeValue() {
    return this == VALUE || this == CONTENT;
  }
}
