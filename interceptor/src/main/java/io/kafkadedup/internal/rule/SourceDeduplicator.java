package io.kafkadedup.internal.rule;

import io.kafkadedup.internal.config.DedupSettings;
import java.util.List;
import java.util.function.LongSupplier;

/** Gives each record of a source connector its outcome. For one task, and one thread at a time. */
public final class SourceDeduplicator {
  private final RetryingStoreClient client;
  private final SourceReadState state;
  private final ConflictResolver resolver;

  public SourceDeduplicator(
      DedupSettings settings, RetryingStoreClient client, JvmRuleState jvm, LongSupplier clock) {
    this.client = client;
    this.state = new SourceReadState(settings, jvm, clock);
    this.resolver = new ConflictResolver(client, new ClaimRequest());
  }

  /** The poll has one record. */
  public void deduplicate(int cluster, PollClaims poll) {
    client.startWork();
    PartitionClaims batch = poll.partitions.get(0);
    state.onRecord(cluster, batch);
    batch.setState(state);
    poll.claims.setPartitionEpoch(batch.firstClaim, batch.endClaim(), state.claimEpoch());
    if (resolver.resolve(poll, client.execute(poll.claims, List.of(), true))) {
      resolver.storeResults(List.of());
    }
  }

  /** Stores the resets that an outage has left. */
  public void close() {
    client.startWork();
    resolver.storeResets();
  }
}
