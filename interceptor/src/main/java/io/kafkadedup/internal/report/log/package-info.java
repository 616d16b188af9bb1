/** The warnings and debug lines about records and caches. Not API. */
@NullMarked
package io.kafkadedup.internal.report.log;

import org.jspecify.annotations.NullMarked;
