/** Tells operators what happened: logs, JMX and OpenTelemetry. Not API. */
@NullMarked
package io.kafkadedup.internal.report;

import org.jspecify.annotations.NullMarked;
