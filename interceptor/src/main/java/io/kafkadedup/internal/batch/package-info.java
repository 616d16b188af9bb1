/**
 * A partition's records in one poll and their outcomes. The pipeline fills them in, and the
 * listeners read them. Not API.
 */
@NullMarked
package io.kafkadedup.internal.batch;

import org.jspecify.annotations.NullMarked;
