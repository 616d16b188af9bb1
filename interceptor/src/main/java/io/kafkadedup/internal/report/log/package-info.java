/** The listeners that log duplicates, cache outages and evictions. Not API. */
@NullMarked
package io.kafkadedup.internal.report.log;

import org.jspecify.annotations.NullMarked;
