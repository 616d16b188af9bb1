package io.kafkadedup;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Judges a {@link Simulation} by the two promises alone. It shares no code with the rule. */
final class SimulationModel {
  private record Place(int partition, long offset) {}

  private record Delivery(Place place, long time) {}

  private final long ttlMillis;
  private final boolean healthyCache;
  private final Set<String> unprocessed = new TreeSet<>();
  private final Set<String> processed = new HashSet<>();
  private final Map<String, Delivery> firsts = new HashMap<>();
  private final Set<Place> inDoubt = new HashSet<>();
  private final List<String> repeats = new ArrayList<>();
  private int dropped;

  SimulationModel(long ttlMillis, boolean healthyCache) {
    this.ttlMillis = ttlMillis;
    this.healthyCache = healthyCache;
  }

  void sent(String id) {
    if (!processed.contains(id)) {
      unprocessed.add(id);
    }
  }

  void processed(String id) {
    processed.add(id);
    unprocessed.remove(id);
  }

  /** Compaction, a seek or a replay keeps a reader from these offsets, so a copy may take over. */
  void passedOver(int partition, long from, long to) {
    for (long offset = from; offset < to; offset++) {
      inDoubt.add(new Place(partition, offset));
    }
  }

  void polled(
      List<ConsumerRecord<String, String>> fetched,
      List<ConsumerRecord<String, String>> delivered,
      long now) {
    dropped += fetched.size() - delivered.size();
    for (ConsumerRecord<String, String> record : delivered) {
      Place here = new Place(record.partition(), record.offset());
      Delivery first = firsts.get(record.key());
      boolean inWindow = first != null && now < first.time + ttlMillis;
      if (inWindow && first.place.equals(here)) {
        continue;
      }
      if (inWindow && healthyCache && !mayTakeOver(here, first.place)) {
        repeats.add(record.key() + " at " + here + " after " + first.place);
      }
      firsts.put(record.key(), new Delivery(here, now));
    }
  }

  private boolean mayTakeOver(Place here, Place first) {
    return first.partition == here.partition
        && (first.offset > here.offset || inDoubt.contains(first));
  }

  /** Ids that were sent and never processed. */
  Set<String> lost() {
    return unprocessed;
  }

  /** Ids delivered from a second position inside their window, with no ground for a take-over. */
  List<String> repeats() {
    return repeats;
  }

  int dropped() {
    return dropped;
  }
}
