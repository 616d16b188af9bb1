package io.kafkadedup;

import io.kafkadedup.internal.cache.journal.SimulatedTopic;
import io.kafkadedup.internal.cache.journal.SimulatedTopic.Client;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.LongSupplier;

/**
 * A {@link Simulation}'s journal. If it is faulty, writes come late, out of turn or never, and
 * restores stall.
 */
final class SimulatedJournal {
  private final Random random;
  private final boolean faulty;
  private final SimulatedTopic topic;

  /** Those of dead processes too, whose writes may still arrive. */
  private final List<Client> clients = new ArrayList<>();

  SimulatedJournal(Random random, boolean faulty, LongSupplier clock) {
    this.random = random;
    this.faulty = faulty;
    this.topic = new SimulatedTopic(1 + random.nextInt(3), clock);
  }

  Client newClient() {
    Client client = topic.new Client();
    if (faulty && random.nextInt(4) == 0) {
      client.readsLeft = random.nextInt(6);
    }
    clients.add(client);
    return client;
  }

  /** Returns what happened, for the trace. */
  String step(boolean down) {
    if (!down) {
      topic.readFailure = null;
      topic.writeFailure = null;
      topic.offline.clear();
    } else if (faulty && topic.offline.isEmpty() && random.nextInt(3) == 0) {
      topic.offline.add(topic.journalPartitionOf(random.nextInt(3)));
      return "offline: " + topic.offline;
    } else if (faulty && topic.writeFailure == null && topic.offline.isEmpty()) {
      topic.writeFailure = random.nextBoolean() ? "timeout" : "denied";
      topic.readFailure = random.nextInt(3) == 0 ? null : topic.writeFailure;
      return "reads: " + topic.readFailure + ", writes: " + topic.writeFailure;
    }
    int number = Math.max(0, clients.size() - 1 - random.nextInt(6));
    Client client = clients.get(number);
    int dice = faulty ? random.nextInt(40) : 39;
    if (dice < 3) {
      client.lingers = dice == 0;
    } else if (dice < 6) {
      client.slow = dice == 3;
    } else if (dice < 16) {
      client.write();
    } else if (dice < 28) {
      client.land(random.nextInt(client.underWay() + 1));
    } else if (dice < 29) {
      client.lose(Math.min(1, client.underWay()));
    } else if (dice < 33) {
      // A restore stalls half-way, or goes on.
      client.readsLeft = dice == 29 ? random.nextInt(3) : Integer.MAX_VALUE;
    } else {
      client.listen();
    }
    return String.format(
        "client %d (%d): lingers %s, slow %s, under way %d",
        number, dice, client.lingers, client.slow, client.underWay());
  }

  /** A close writes what has gathered. After a kill, that is lost. */
  void stop(Client client, boolean orderly) {
    client.lingers = !orderly;
  }
}
