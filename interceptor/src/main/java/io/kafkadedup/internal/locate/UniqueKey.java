package io.kafkadedup.internal.locate;

/** A parsed {@code unique.key}. */
public final class UniqueKey {
  private final String text;

  private UniqueKey(String text) {
    this.text = text;
  }

  /** Parses the setting, or throws {@link IllegalArgumentException} saying what is accepted. */
  public static UniqueKey parse(String text) {
    if (!text.startsWith("header:")) {
      throw new IllegalArgumentException("expected header:NAME");
    }
    return new UniqueKey(text);
  }

  /** The normalised form. */
  @Override
  public String toString() {
    return text;
  }
}
