package io.kafkadedup.internal.rule;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The first copies that a reading has read again, a bit each. Past its bound it forgets the
 * earliest, which can only let a duplicate through.
 */
final class MetCopies {
  private static final int PAGE_BITS = 12;
  private static final int MOST_PAGES = 1024;

  /** By reading as well as offset: a topic that is made again puts new records at old offsets. */
  private final Map<List<Long>, long[]> pages = new LinkedHashMap<>();

  void add(long reading, long offset) {
    long[] page = pages.computeIfAbsent(key(reading, offset), k -> new long[1 << (PAGE_BITS - 6)]);
    page[word(offset)] |= 1L << offset;
    if (pages.size() > MOST_PAGES) {
      pages.remove(pages.keySet().iterator().next());
    }
  }

  boolean contains(long reading, long offset) {
    long[] page = pages.get(key(reading, offset));
    return page != null && (page[word(offset)] & (1L << offset)) != 0;
  }

  private static List<Long> key(long reading, long offset) {
    return List.of(reading, offset >> PAGE_BITS);
  }

  private static int word(long offset) {
    return (int) (offset & ((1 << PAGE_BITS) - 1)) >> 6;
  }
}
