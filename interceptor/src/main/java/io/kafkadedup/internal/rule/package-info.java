/**
 * Decides whether each record is delivered or dropped. Not API.
 *
 * <p>A record is dropped only when another record with its id has been, or will be, delivered to
 * the application. So the store does not say "seen". It says where the id's <em>first copy</em> is,
 * and {@link io.kafkadedup.internal.rule.DuplicatePolicy} asks for evidence that the application
 * gets that record. Without evidence, this record is delivered and replaces the first copy.
 *
 * <p>A <em>claim</em> is a put-if-absent of a record's location under its id. A <em>read epoch</em>
 * is one consumer's uninterrupted pass through one partition; a restart, a seek back or another
 * owner ends it. Epochs have rising numbers, and each claim carries its epoch. A first copy is
 * <em>done</em> once its own epoch has committed it. A partition's <em>checkpoint</em> is stored
 * beside the ids, and says how far each epoch is done. Below, {@code a@10} is a record with id a at
 * offset 10.
 *
 * <h2>A crash</h2>
 *
 * <p>The group has committed 10. Epoch 1 polls {@code a@10 b@11 a@12}, claims a and b, and drops
 * {@code a@12}. The process dies. Epoch 2 starts at 10, and {@code a@10} finds its own location in
 * the store. That is a redelivery: the record is delivered, and its claim moves to epoch 2. Then
 * {@code a@12} is dropped again, because this very epoch has delivered its first copy.
 *
 * <p>Suppose that compaction has removed {@code b@11} in between, and epoch 2 commits 13. Then
 * {@code b@13} comes. Its first copy is below the committed offset, yet nobody has handled it. But
 * its claim still has epoch 1, which never committed it. So it is not done, and {@code b@13} is
 * delivered. The same covers retention, a seek, a recreated topic and a lost checkpoint.
 *
 * <h2>A rebalance</h2>
 *
 * <p>Two processes each have a local cache, and id x is in partitions 0 and 1. Process A gets the
 * one record and B the other. Both fail on it, and then they trade partitions. If each dropped its
 * new record as a copy of the one that it had seen, x would be lost. So a JVM numbers its
 * rebalances, and a local claim carries that number. A record is dropped for a first copy in
 * another partition only if that copy is done, or was stored since this consumer's last rebalance.
 * The next owner of the first copy's partition gets it in a later rebalance, and so does not trust
 * its own older claims. So no two records can each be dropped for the other. With Redis there is
 * one first copy for all processes, and the problem does not arise.
 *
 * <h2>Where to start</h2>
 *
 * <p>{@code ConsumerDeduplicator} takes a poll through the store, and {@code ConflictResolver} each
 * refused claim through the policy. {@code PartitionState} follows a consumer through one
 * partition: it opens and ends the epochs, and decides which commits count. {@code RetentionPolicy}
 * says how long things are kept. Four special cases have a class each: {@code KeyResetTracker},
 * {@code TrailingDuplicates}, {@code ReplacedFirstCopyTracker} and {@code SourceReadState}.
 */
@NullMarked
package io.kafkadedup.internal.rule;

import org.jspecify.annotations.NullMarked;
