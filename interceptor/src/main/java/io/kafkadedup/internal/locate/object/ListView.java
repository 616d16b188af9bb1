package io.kafkadedup.internal.locate.object;

import java.util.AbstractList;
import org.jspecify.annotations.Nullable;

/**
 * A read-only list that fetches each element on demand. It presents arrays, JSON tree nodes and the
 * like as a {@code List} without copying them.
 */
final class ListView extends AbstractList<@Nullable Object> {
  private final int size;
  private final ElementReader elements;

  ListView(int size, ElementReader elements) {
    this.size = size;
    this.elements = elements;
  }

  @Override
  public @Nullable Object get(int index) {
    try {
      return elements.get(index);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public int size() {
    return size;
  }

  interface ElementReader {
    @Nullable Object get(int index) throws ReflectiveOperationException;
  }
}
