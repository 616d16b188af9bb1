/**
 * What is measured, whichever library exports it. The listeners here write to a {@code SeriesSet}.
 * That connects each series to the {@code MeterSink}s that a {@code MeterSinkLocator} finds: an
 * OpenTelemetry SDK or Micrometer registries, which the application may set up after it has created
 * its consumers. Not API.
 */
@NullMarked
package io.kafkadedup.internal.report.metrics;

import org.jspecify.annotations.NullMarked;
