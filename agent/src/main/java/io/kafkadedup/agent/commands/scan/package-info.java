/**
 * The command {@code scan}, which reads a topic and uses no cache. With a {@code unique.key}, it
 * counts duplicates ({@code IdExtractor}, {@code DuplicateStats}, {@code ScanReport}). Without one,
 * it ranks the fields that could be the id ({@code RecordSample}, {@code UniqueKeyRanker}, {@code
 * UniqueKeyReport}).
 */
@NullMarked
package io.kafkadedup.agent.commands.scan;

import org.jspecify.annotations.NullMarked;
