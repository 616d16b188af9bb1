package io.kafkadedup.internal.cache.compact;

import io.kafkadedup.internal.rule.Origin;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Numbers the origins that entries refer to, for as long as any does. */
final class Origins {
  private final Map<Origin, Numbered> byOrigin = new HashMap<>();
  private final List<Numbered> byNumber = new ArrayList<>();
  private final Deque<Integer> free = new ArrayDeque<>();
  private @Nullable Numbered last;

  int retain(Origin origin) {
    if (last == null || last.uses == 0 || !last.origin.equals(origin)) {
      last = byOrigin.computeIfAbsent(origin, this::number);
    }
    last.uses++;
    return last.number;
  }

  Origin get(int number) {
    return byNumber.get(number).origin;
  }

  void release(int number) {
    Numbered numbered = byNumber.get(number);
    if (--numbered.uses == 0) {
      byOrigin.remove(numbered.origin);
      free.push(number);
    }
  }

  private Numbered number(Origin origin) {
    Numbered numbered = new Numbered(origin, free.isEmpty() ? byNumber.size() : free.pop());
    if (numbered.number == byNumber.size()) {
      byNumber.add(numbered);
    } else {
      byNumber.set(numbered.number, numbered);
    }
    return numbered;
  }

  private static final class Numbered {
    final Origin origin;
    final int number;
    int uses;

    Numbered(Origin origin, int number) {
      this.origin = origin;
      this.number = number;
    }
  }
}
