package io.kafkadedup.internal.locate.id;

/**
 * Receives the values that a {@link ValueDigest} hashes, for callers that need the text itself: to
 * show an id, or to apply {@code lower} and {@code match} to it.
 */
public interface ValueListener {
  /** Called with a value's bytes, or with the first chunk of a long value. */
  void onText(byte[] bytes, int offset, int length);

  /** Called with each further chunk of a long value. */
  default void onMoreText(byte[] bytes, int length) {}

  /** Called after the last member of a list, set or map. */
  void onCollectionEnd(boolean isMap);
}
