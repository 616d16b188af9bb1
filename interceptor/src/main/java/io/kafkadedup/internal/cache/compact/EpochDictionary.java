package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.PartitionEpoch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Numbers the origins that entries refer to, for as long as any does. */
final class EpochDictionary {
  private final Map<PartitionEpoch, NumberedEpoch> byOrigin = new HashMap<>();
  private final List<NumberedEpoch> byNumber = new ArrayList<>();
  private final Deque<Integer> free = new ArrayDeque<>();
  private @Nullable NumberedEpoch last;

  int retain(PartitionEpoch origin) {
    if (last == null || last.uses == 0 || !last.origin.equals(origin)) {
      last = byOrigin.computeIfAbsent(origin, this::number);
    }
    last.uses++;
    return last.number;
  }

  PartitionEpoch get(int number) {
    return byNumber.get(number).origin;
  }

  void release(int number) {
    NumberedEpoch numbered = byNumber.get(number);
    if (--numbered.uses == 0) {
      byOrigin.remove(numbered.origin);
      free.push(number);
    }
  }

  private NumberedEpoch number(PartitionEpoch origin) {
    NumberedEpoch numbered =
        new NumberedEpoch(origin, free.isEmpty() ? byNumber.size() : free.pop());
    if (numbered.number == byNumber.size()) {
      byNumber.add(numbered);
    } else {
      byNumber.set(numbered.number, numbered);
    }
    return numbered;
  }

  private static final class NumberedEpoch {
    final PartitionEpoch origin;
    final int number;
    int uses;

    NumberedEpoch(PartitionEpoch origin, int number) {
      this.origin = origin;
      this.number = number;
    }
  }
}
