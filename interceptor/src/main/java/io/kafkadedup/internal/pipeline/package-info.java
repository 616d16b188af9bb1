/** Takes a poll from its records to their outcomes. Start at {@code DedupPipeline}. Not API. */
@NullMarked
package io.kafkadedup.internal.pipeline;

import org.jspecify.annotations.NullMarked;
