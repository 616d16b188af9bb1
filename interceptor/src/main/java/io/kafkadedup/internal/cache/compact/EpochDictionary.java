package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.PartitionReadEpoch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives each {@link PartitionReadEpoch} an int, so that an off-heap entry can refer to it in four
 * bytes. Numbers are reference-counted and reused.
 */
final class EpochDictionary {
  private final Map<PartitionReadEpoch, NumberedEpoch> byEpoch = new HashMap<>();
  private final List<NumberedEpoch> byNumber = new ArrayList<>();
  private final Deque<Integer> free = new ArrayDeque<>();
  private @Nullable NumberedEpoch last;

  int retain(PartitionReadEpoch partitionEpoch) {
    if (last == null || last.references == 0 || !last.partitionEpoch.equals(partitionEpoch)) {
      last = byEpoch.computeIfAbsent(partitionEpoch, this::number);
    }
    last.references++;
    return last.number;
  }

  PartitionReadEpoch get(int number) {
    return byNumber.get(number).partitionEpoch;
  }

  void release(int number) {
    NumberedEpoch numbered = byNumber.get(number);
    if (--numbered.references == 0) {
      byEpoch.remove(numbered.partitionEpoch);
      free.push(number);
    }
  }

  private NumberedEpoch number(PartitionReadEpoch partitionEpoch) {
    NumberedEpoch numbered =
        new NumberedEpoch(partitionEpoch, free.isEmpty() ? byNumber.size() : free.pop());
    if (numbered.number == byNumber.size()) {
      byNumber.add(numbered);
    } else {
      byNumber.set(numbered.number, numbered);
    }
    return numbered;
  }

  private static final class NumberedEpoch {
    final PartitionReadEpoch partitionEpoch;
    final int number;
    int references;

    NumberedEpoch(PartitionReadEpoch partitionEpoch, int number) {
      this.partitionEpoch = partitionEpoch;
      this.number = number;
    }
  }
}
