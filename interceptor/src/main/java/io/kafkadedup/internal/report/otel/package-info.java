/**
 * Metrics and spans. Only this package needs the OpenTelemetry API, which may be absent. Not API.
 */
@NullMarked
package io.kafkadedup.internal.report.otel;

import org.jspecify.annotations.NullMarked;
