package io.kafkadedup.agent.commands;

import static java.util.stream.Collectors.toList;

import io.kafkadedup.internal.Fingerprint;
import io.kafkadedup.internal.cache.journal.JournalAdmin;
import io.kafkadedup.internal.cache.journal.JournalAdmin.Found;
import io.kafkadedup.internal.config.DedupSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The ids in a namespace's journal. */
final class JournaledIds implements Remembered {
  private final JournalAdmin journal;
  private final IdOptions options;

  JournaledIds(DedupSettings settings, IdOptions options) {
    this.journal = new JournalAdmin(settings.journal(), System::currentTimeMillis);
    this.options = options;
  }

  @Override
  public void lookUp(List<IdArgument> ids, LookupReport report) {
    List<Found> found = find(ids);
    Instant now = Instant.now();
    for (IdArgument id : ids) {
      Found one = found.stream().filter(each -> isOf(id, each)).findFirst().orElse(null);
      report.add(
          id.text,
          one == null ? null : one.first,
          one == null ? null : Duration.between(now, Instant.ofEpochMilli(one.expiryMs)),
          now);
    }
  }

  @Override
  public Map<String, Boolean> forget(List<IdArgument> ids) {
    List<Found> found = find(ids);
    journal.forget(options.topic(), options.partition(), found);
    Map<String, Boolean> known = new LinkedHashMap<>();
    ids.forEach(id -> known.put(id.text, found.stream().anyMatch(each -> isOf(id, each))));
    return known;
  }

  private List<Found> find(List<IdArgument> ids) {
    List<Fingerprint> sought =
        ids.stream().flatMap(id -> id.fingerprints.stream()).collect(toList());

    return journal.find(options.topic(), options.partition(), sought);
  }

  private static boolean isOf(IdArgument id, Found found) {
    return id.fingerprints.contains(found.id);
  }

  @Override
  public long count() {
    return journal.count();
  }

  @Override
  public long forgetAll() {
    long count = journal.count();
    journal.forgetAll();
    return count;
  }

  @Override
  public void close() {
    journal.close();
  }
}
