package io.kafkadedup.internal.locate.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.kafkadedup.internal.locate.id.LookupStatus;
import io.kafkadedup.internal.locate.id.PathSegment;
import io.kafkadedup.internal.locate.id.ValueDigest;
import io.kafkadedup.internal.locate.id.ValueListener;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Finds a value as {@link ObjectFinder} does, but keeps its text, for {@code lower} and {@code
 * match}. Bytes that are not UTF-8 are decoded to U+FFFD, so the record has no id if they end up in
 * the function's result. Not thread-safe.
 */
public final class TextFinder {
  private final ObjectFinder finder = new ObjectFinder(new ValueDigest(new TextCopier()));
  private @Nullable ByteArrayOutputStream copy;
  private String text = "";

  /** Takes the text of a whole key, value or header. */
  public LookupStatus findWhole(@Nullable Object object) throws ReflectiveOperationException {
    Object unwrapped = JsonContainer.contentOf(TypeAdapterRegistry.unwrap(object));
    if (unwrapped instanceof CharSequence) {
      text = unwrapped.toString();
    } else if (unwrapped instanceof byte[]) {
      text = new String((byte[]) unwrapped, UTF_8);
    } else if (unwrapped instanceof ByteBuffer) {
      text = UTF_8.decode(((ByteBuffer) unwrapped).duplicate()).toString();
    } else {
      return decodeCopy(finder.id(unwrapped));
    }
    return text.isEmpty() ? LookupStatus.EMPTY : LookupStatus.FOUND;
  }

  public LookupStatus find(@Nullable Object root, PathSegment[] path, boolean recursive)
      throws ReflectiveOperationException {
    return decodeCopy(finder.find(root, path, recursive));
  }

  /** Returns the text that was found last and releases it, since it may be large. */
  public String takeText() {
    String found = text;
    text = "";
    return found;
  }

  private LookupStatus decodeCopy(LookupStatus status) {
    ByteArrayOutputStream bytes = copy;
    copy = null;
    if (status != LookupStatus.FOUND) {
      return status;
    } else if (bytes == null) {
      return LookupStatus.NOT_TEXT;
    }
    text = bytes.toString(UTF_8);
    return status;
  }

  /**
   * Copies the bytes of each scalar as it is digested. A collection has no text, and clears the
   * copy.
   */
  private final class TextCopier implements ValueListener {
    @Override
    public void onText(byte[] bytes, int offset, int length) {
      copy = new ByteArrayOutputStream(length);
      copy.write(bytes, offset, length);
    }

    @Override
    public void onMoreText(byte[] bytes, int length) {
      if (copy != null) {
        copy.write(bytes, 0, length);
      }
    }

    @Override
    public void onCollectionEnd(boolean named) {
      copy = null;
    }
  }
}
