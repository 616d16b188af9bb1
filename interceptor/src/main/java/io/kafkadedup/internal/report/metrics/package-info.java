/**
 * What is measured, whichever library carries it. The sinks here write to series. A {@link
 * SeriesSet} connects those to what its {@link MeterSinkLocator} finds: OpenTelemetry or
 * Micrometer, either of which the application may set up after it has made its consumers. Not API.
 */
@NullMarked
package io.kafkadedup.internal.report.metrics;

import org.jspecify.annotations.NullMarked;
