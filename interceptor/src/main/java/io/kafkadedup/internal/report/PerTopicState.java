package io.kafkadedup.internal.report;

import io.kafkadedup.internal.batch.PartitionBatch;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** A listener's state for each topic, bounded for a consumer whose topics come and go. */
public final class PerTopicState<T> {
  private static final int MAX_TOPICS = 10_000;

  private final Map<String, T> states = new HashMap<>();
  private final Function<PartitionBatch, T> create;
  private final Consumer<T> release;

  public PerTopicState(Function<PartitionBatch, T> create) {
    this(create, state -> {});
  }

  public PerTopicState(Function<PartitionBatch, T> create, Consumer<T> release) {
    this.create = create;
    this.release = release;
  }

  public T get(PartitionBatch batch) {
    T state = states.get(batch.topic());
    if (state == null) {
      if (states.size() >= MAX_TOPICS) {
        clear();
      }
      state = create.apply(batch);
      states.put(batch.topic(), state);
    }
    return state;
  }

  public void clear() {
    states.values().forEach(release);
    states.clear();
  }
}
