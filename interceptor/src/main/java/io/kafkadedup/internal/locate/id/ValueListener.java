package io.kafkadedup.internal.locate.id;

/** Sees the values that a {@link ValueDigest} reads, for those who need more than their hash. */
public interface ValueListener {
  /** A text or bytes, or the start of a long one. */
  void onText(byte[] bytes, int offset, int length);

  /** The next piece of a long one. */
  default void onMoreText(byte[] bytes, int length) {}

  /** The end of a list or set, or if it is {@code named}, of a map. */
  void onCollectionEnd(boolean isMap);
}
