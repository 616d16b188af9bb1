/**
 * A partition's records and their outcomes, as the pipeline fills them in and reports read them.
 * Not API.
 */
@NullMarked
package io.kafkadedup.internal.batch;

import org.jspecify.annotations.NullMarked;
