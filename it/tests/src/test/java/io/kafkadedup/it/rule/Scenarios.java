package io.kafkadedup.it.rule;

import static io.kafkadedup.it.rule.Group.until;
import static io.kafkadedup.it.rule.Protocol.CONSUMER;
import static io.kafkadedup.it.rule.Protocol.COOPERATIVE;
import static io.kafkadedup.it.rule.Protocol.EAGER;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * What must be delivered, and what must be dropped, by every client. {@code x@1} is the id x at
 * offset 1. {@link ScenariosIT} runs them.
 */
final class Scenarios {
  private final Group group;

  Scenarios(Group group) {
    this.group = group;
  }

  @Scenario
  void aCopyReplacesAQueuedRecordWhenTheConsumerSubscribesAgain() {
    group.createTopic(1);
    Member member = group.subscribe();
    queueARecordThatThenLeavesTheLog(member, "x");

    member.subscribeAgain();

    assertThat(member.read()).containsExactly("x@2");
  }

  /** A later revocation need not change the listener's highest latency on the consumer's MBean. */
  @Scenario
  void aCopyReplacesAQueuedRecordEachTimeThatTheConsumerSubscribesAgain() {
    group.createTopic(1);
    Member member = group.subscribe();
    for (String id : ids(0, 4)) {
      String copy = queueARecordThatThenLeavesTheLog(member, id);

      member.subscribeAgain();

      assertThat(member.readAndCommit()).containsExactly(copy);
    }
  }

  @Scenario
  void aCopyReplacesAQueuedRecordWhenTheConsumerWasTooSlowToPoll() {
    group.createTopic(1);
    Member member = group.subscribe("max.poll.interval.ms=4000");
    queueARecordThatThenLeavesTheLog(member, "x");

    member.pause();
    group.awaitNoMembers();
    until(
        () -> {
          member.poll();
          return member.queue.isEmpty() && !member.assignment().isEmpty();
        });
    member.resume();

    assertThat(member.read()).containsExactly("x@2");
  }

  @Scenario(protocols = EAGER)
  void aCopyReplacesAQueuedRecordWhenAnotherMemberJoins() {
    group.createTopic(2);
    Member member = group.subscribe();
    queueARecordThatThenLeavesTheLog(member, "x");

    member.pause();
    Member other = group.subscribe();
    other.pause();
    group.awaitBalance(member, other);
    member.resume();

    assertThat(member.read()).containsExactly("x@2");
  }

  @Scenario
  void aCopyReplacesAQueuedRecordEachTimeThatItsPartitionGoesAwayAndComesBack() {
    group.createTopic(2);
    getsTheCopyEachTimeThatAPartitionComesBack(group.subscribe(), () -> {});
  }

  /** Its commits make the interceptor read the MBean in and between the rebalances. */
  @Scenario(protocols = {COOPERATIVE, CONSUMER})
  void aCopyReplacesAQueuedRecordEachTimeThoughTheConsumerCommitsWhileThePartitionIsAway() {
    group.createTopic(2);
    Member member = group.subscribe();
    member.commitOnRevocation();
    getsTheCopyEachTimeThatAPartitionComesBack(
        member, () -> member.commitFinished(member.assignment()));
  }

  private void getsTheCopyEachTimeThatAPartitionComesBack(Member member, Runnable whileAway) {
    for (String id : ids(0, 3)) {
      String copy = queueARecordThatThenLeavesTheLog(member, id);

      member.pause();
      Member other = group.subscribe();
      other.pause();
      group.awaitBalance(member, other);
      TopicPartition moved = onlyPartitionOf(other);
      whileAway.run();
      other.close();
      group.awaitBalance(member);
      member.resume();

      assertThat(member.read(moved)).containsExactly(copy);
    }
  }

  /**
   * Commits one record, queues the id, sends it again and deletes the first copy. Returns the
   * second copy. That is the member's next record, so the offsets show nothing of a rebalance.
   */
  private String queueARecordThatThenLeavesTheLog(Member member, String id) {
    long offset = group.endOffset(group.partitions.get(0));
    group.send("before-" + id);
    assertThat(member.readAndCommit()).containsOnly("before-" + id + "@" + offset);
    group.send(id);
    member.pollToEnd();
    assertThat(member.queue).extracting(Member::name).containsOnly(id + "@" + (offset + 1));
    group.send(id);
    group.deleteRecordsBefore(offset + 2);
    return id + "@" + (offset + 2);
  }

  @Scenario(
      protocols = {COOPERATIVE, CONSUMER},
      caches = {"redis", "kafka", "in_memory"})
  void copiesOfUncommittedRecordsAreDroppedInAPartitionThatIsKept() {
    group.createTopic(2);
    group.send(ids(0, 10));
    Member member = group.subscribe();
    assertThat(member.read()).hasSize(20);

    Member other = group.subscribe();
    group.awaitBalance(member, other);
    TopicPartition kept = onlyPartitionOf(member);
    group.send(ids(0, 10));
    assertThat(member.read(kept)).as("after the join").isEmpty();

    other.close();
    group.awaitBalance(member);
    group.send(ids(0, 10));
    assertThat(member.read(kept)).as("after the leave").isEmpty();
    assertThat(member.revoked).doesNotContain(kept);
  }

  /** Above, the group shows no commits, and so the position after the rebalance counts as one. */
  @Scenario(protocols = {COOPERATIVE, CONSUMER})
  void theyAreAlsoDroppedIfTheGroupHasShownACommit() {
    group.createTopic(2);
    group.send("committed");
    Member member = group.subscribe();
    member.readAndCommit();
    group.send(ids(0, 10));
    assertThat(member.read()).hasSize(20);
    // Under the new protocol, client 3.9 does not show how many partitions it has.
    boolean showsItsPartitions =
        member.consumer.metrics().keySet().stream()
            .anyMatch(metric -> metric.name().equals("assigned-partitions"));
    int passing = showsItsPartitions ? 0 : 10;

    Member other = group.subscribe();
    group.awaitBalance(member, other);
    TopicPartition kept = onlyPartitionOf(member);
    group.send(ids(0, 10));
    assertThat(member.read(kept)).as("after the join").hasSize(passing);

    other.close();
    group.awaitBalance(member);
    group.send(ids(0, 10));
    assertThat(member.read(kept)).as("after the leave").hasSizeLessThanOrEqualTo(passing);
  }

  @Scenario
  void aGroupThatCommitsWhatItIsGivenGetsNoCopyAsMembersComeAndGo() {
    getsNoCopyAsMembersComeAndGo(Member::readAndCommit);
  }

  @Scenario
  void aGroupThatCommitsItsPositionsGetsNoCopyAsMembersComeAndGo() {
    getsNoCopyAsMembersComeAndGo(
        member -> {
          List<String> delivered = member.read();
          member.commitPositions();
          return delivered;
        });
  }

  private void getsNoCopyAsMembersComeAndGo(Function<Member, List<String>> reading) {
    group.createTopic(2);
    Member member = group.subscribe();
    getsOnlyNewIds(0, reading, member);

    Member other = group.subscribe();
    group.awaitBalance(member, other);
    getsOnlyNewIds(10, reading, member, other);

    other.close();
    group.awaitBalance(member);
    getsOnlyNewIds(20, reading, member);

    member.close();
    getsOnlyNewIds(30, reading, group.subscribe());
  }

  /** Sends ten new ids, and then all ids so far. */
  private void getsOnlyNewIds(int from, Function<Member, List<String>> reading, Member... members) {
    List<String> fresh = ids(from, from + 10);
    group.send(fresh);
    group.send(ids(0, from + 10));
    List<String> delivered = new ArrayList<>();
    for (Member member : members) {
      delivered.addAll(reading.apply(member));
    }
    assertThat(delivered)
        .as("from id %d", from)
        .map(name -> name.substring(0, name.indexOf('@')))
        .hasSize(fresh.size() * group.partitions.size())
        .hasSameElementsAs(fresh);
  }

  @Scenario
  void noCopyPassesAfterATransactionIsAbortedWhileTheConsumerIsDown() {
    group.createTopic(1);
    group.sendInTransaction(ids(0, 50));
    Member member = group.subscribe();
    assertThat(member.readAndCommit()).hasSize(50);
    member.close();

    group.sendAndAbort(ids(50, 100));
    group.sendInTransaction(ids(0, 50));

    assertThat(group.subscribe().readAndCommit()).isEmpty();
  }

  @Scenario
  void noCopyPassesAfterTransactionsAndATombstoneAndARestart() {
    group.createTopic(1);
    Member member = group.subscribe();
    readTransactionsAndATombstone(member);
    member.close();

    group.sendInTransaction(ids(0, 30));

    assertThat(group.subscribe().readAndCommit()).isEmpty();
  }

  @Scenario
  void noCopyPassesAfterTransactionsAndATombstoneWhenANewMemberTakesThePartition() {
    group.createTopic(2);
    Member member = group.subscribe();
    readTransactionsAndATombstone(member);
    Member other = group.subscribe();
    group.awaitBalance(member, other);

    group.sendInTransaction(ids(0, 30));

    assertThat(other.readAndCommit()).as("the new member").isEmpty();
    assertThat(member.readAndCommit()).as("the old member").isEmpty();
  }

  private void readTransactionsAndATombstone(Member member) {
    group.sendInTransaction(ids(0, 10));
    group.sendInTransaction(ids(10, 20));
    group.sendTombstoneInTransaction("other");
    group.sendInTransaction(ids(20, 30));
    assertThat(member.readAndCommit()).hasSize(31 * group.partitions.size());
  }

  @Scenario(caches = {"redis", "kafka", "in_memory"})
  void noCopyPassesAfterASeekToTheLastCommittedRecord() {
    group.createTopic(1);
    group.send(ids(0, 1000));
    Member member = group.subscribe();
    assertThat(member.readAndCommit()).hasSize(1000);

    member.consumer.seek(onlyPartitionOf(member), 999);
    group.send(ids(0, 1000));

    assertThat(member.readAndCommit()).containsExactly("id999@999");
  }

  @Scenario(caches = {"redis", "kafka", "in_memory"})
  void noCopyPassesAfterSeventyErrorsThatAreEachCommittedUpToAndSoughtBackTo() {
    group.createTopic(1);
    group.send(ids(0, 1000));
    TopicPartition partition = group.partitions.get(0);
    Member member = group.subscribe();
    Set<Long> failed = new HashSet<>();
    List<String> handled = new ArrayList<>();
    until(
        () -> {
          member.poll();
          for (ConsumerRecord<String, String> record : List.copyOf(member.queue)) {
            if (record.offset() % 14 == 13 && failed.size() < 70 && failed.add(record.offset())) {
              member.commit(partition, record.offset());
              member.consumer.seek(partition, record.offset());
              break;
            }
            handled.add(record.key());
          }
          member.queue.clear();
          return member.isAtEnd();
        });
    member.commit(partition, 1000);
    assertThat(failed).hasSize(70);
    assertThat(handled).isEqualTo(ids(0, 1000));

    group.send(ids(0, 1000));

    assertThat(member.readAndCommit()).isEmpty();
  }

  @Scenario
  void noCopyPassesAfterATopicWithTombstonesIsCompactedWhileTheConsumerIsDown() {
    group.createCompactedTopic();
    group.sendTombstone("other");
    group.send(ids(0, 30));
    Member member = group.subscribe();
    assertThat(member.readAndCommit()).hasSize(31);
    member.close();

    // The second round replaces the first, which leaves a gap after the committed offset.
    group.send(ids(0, 30));
    long gapEndOffset = group.endOffset(group.partitions.get(0));
    group.sendTombstone("other");
    group.send(ids(0, 30));
    group.sendFillersUntilCompactedBefore(gapEndOffset);

    assertThat(group.subscribe().readAndCommit())
        .filteredOn(name -> !name.startsWith("filler"))
        .containsExactly("other@" + gapEndOffset);
  }

  @Scenario(
      protocols = {COOPERATIVE, CONSUMER},
      caches = "in_memory")
  void dropCommittedRedeliversAnUncommittedRecordFromBeforeARebalance() {
    group.createTopic(2);
    group.send("a", "b");
    Member member = group.subscribe("dedup.redelivery=drop_committed");
    assertThat(member.read()).containsExactlyInAnyOrder("a@0", "b@1", "a@0", "b@1");

    group.awaitBalance(member, group.subscribe("dedup.redelivery=drop_committed"));
    TopicPartition kept = onlyPartitionOf(member);
    member.commit(kept, 1);
    group.send("c");
    assertThat(member.read()).containsExactly("c@2");
    member.consumer.seek(kept, 1);

    assertThat(member.read()).containsExactly("b@1", "c@2");
  }

  private static TopicPartition onlyPartitionOf(Member member) {
    assertThat(member.assignment()).hasSize(1);
    return member.assignment().iterator().next();
  }

  private static List<String> ids(int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> "id" + i).toList();
  }
}
