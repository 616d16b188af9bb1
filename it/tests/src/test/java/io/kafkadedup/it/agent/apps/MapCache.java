package io.kafkadedup.it.agent.apps;

import io.kafkadedup.spi.IdCache;
import io.kafkadedup.spi.Swap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** A user's cache, for runs too short for anything to expire. */
public final class MapCache implements IdCache {
  private final Map<String, byte[]> entries = new HashMap<>();

  @Override
  public void swap(List<Swap> swaps) {
    for (Swap swap : swaps) {
      String key = HexFormat.of().formatHex(swap.key());
      byte[] current = entries.get(key);
      if (current == null || Arrays.equals(current, swap.expected())) {
        entries.put(key, swap.value());
      } else {
        swap.refuse(current);
      }
    }
  }

  @Override
  public void close() {
    if (!entries.isEmpty()) {
      System.out.println("the map cache was used");
    }
  }
}
