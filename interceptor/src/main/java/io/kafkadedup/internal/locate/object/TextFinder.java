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
 * Finds what {@link ObjectFinder} does, but gives its text. Bytes that are not UTF-8 become U+FFFD,
 * which no id may hold. For one thread at a time.
 */
public final class TextFinder {
  private final ObjectFinder finder = new ObjectFinder(new ValueDigest(new Copier()));
  private @Nullable ByteArrayOutputStream copy;
  private String text = "";

  public LookupStatus whole(@Nullable Object object) throws ReflectiveOperationException {
    Object plain = VertxAdapter.open(TypeAdapterRegistry.plain(object));
    if (plain instanceof CharSequence) {
      text = plain.toString();
    } else if (plain instanceof byte[]) {
      text = new String((byte[]) plain, UTF_8);
    } else if (plain instanceof ByteBuffer) {
      text = UTF_8.decode(((ByteBuffer) plain).duplicate()).toString();
    } else {
      return copied(finder.id(plain));
    }
    return text.isEmpty() ? LookupStatus.EMPTY : LookupStatus.FOUND;
  }

  public LookupStatus find(@Nullable Object root, PathSegment[] path, boolean recursive)
      throws ReflectiveOperationException {
    return copied(finder.find(root, path, recursive));
  }

  /** Hands over the text that was found last. */
  public String take() {
    String found = text;
    text = "";
    return found;
  }

  private LookupStatus copied(LookupStatus finding) {
    ByteArrayOutputStream bytes = copy;
    copy = null;
    if (finding != LookupStatus.FOUND) {
      return finding;
    } else if (bytes == null) {
      return LookupStatus.NOT_TEXT;
    }
    text = bytes.toString(UTF_8);
    return finding;
  }

  private final class Copier implements ValueListener {
    @Override
    public void text(byte[] bytes, int offset, int length) {
      copy = new ByteArrayOutputStream(length);
      copy.write(bytes, offset, length);
    }

    @Override
    public void more(byte[] bytes, int length) {
      if (copy != null) {
        copy.write(bytes, 0, length);
      }
    }

    @Override
    public void group(boolean named) {
      copy = null;
    }
  }
}
